#include "field/memo.h"

#include <string.h>

void memo_read(struct memo *memo, const struct protocol *protocol, const struct member *member,
               bool is_sent, uint64_t peer, const uint8_t *data, size_t length)
{
    if (memo->message && memo->length == length && memo->peer == peer &&
        memcmp(memo->data, data, length) == 0)
        return;
    const struct message *message = (is_sent ? protocol_identify : protocol_identify_heard)(
        protocol, member->role, data, length);
    memo->message = message;
    memo->grade = GRADE_ILLEGIBLE;
    if (message && !message->is_enciphered)
        memo->grade = message_grade(message, data, is_sent ? member->address : peer,
                                    is_sent ? peer : member->address);
    memo->peer = peer;
    memo->length = length <= MEMO_BYTES ? length : SIZE_MAX;
    if (length <= MEMO_BYTES)
        memcpy(memo->data, data, length);
}
