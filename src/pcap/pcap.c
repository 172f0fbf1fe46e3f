#include "src/pcap/pcap.h"

#include "sim/bytes.h"
#include "sim/memory.h"
#include "src/text/file.h"

#include <stdlib.h>
#include <string.h>

#define MAGIC_FOR_MICROSECONDS 0xA1B2C3D4U

enum { VERSION_MAJOR = 2, VERSION_MINOR = 4, SNAPSHOT_BYTES = 65535, LINK_TYPE_TAP = 283 };
enum { TAP_FCS_KIND = 0, TAP_RSSI = 1, TAP_CHANNEL = 3, FCS_16_BITS = 1, TAP_BYTES = 4 + 3 * 8 };

struct pcap {
    FILE *file;
    const char *path;
    struct text bytes;
};

void pcap_add_header(struct text *bytes)
{
    uint8_t header[24], *at = bytes_put_little(header, 4, MAGIC_FOR_MICROSECONDS);
    at = bytes_put_little(at, 2, VERSION_MAJOR);
    at = bytes_put_little(at, 2, VERSION_MINOR);
    at = bytes_put_little(at, 8, 0);
    at = bytes_put_little(at, 4, SNAPSHOT_BYTES);
    bytes_put_little(at, 4, LINK_TYPE_TAP);
    text_add_bytes(bytes, header, sizeof header);
}

/* Each value is padded to four bytes. */
static uint8_t *put_tag(uint8_t *at, unsigned type, unsigned length, uint32_t value)
{
    return bytes_put_little(bytes_put_little(bytes_put_little(at, 2, type), 2, length), 4, value);
}

void pcap_add_frame(struct text *bytes, const struct air_frame *frame)
{
    const float rssi_dbm = (float)frame->rssi_dbm;
    uint32_t rssi_bits;
    memcpy(&rssi_bits, &rssi_dbm, sizeof rssi_bits);

    uint8_t header[16 + TAP_BYTES], *at = bytes_put_little(header, 4, frame->t_us / 1000000);
    at = bytes_put_little(at, 4, frame->t_us % 1000000);
    at = bytes_put_little(at, 4, TAP_BYTES + frame->length); /* as kept */
    at = bytes_put_little(at, 4, TAP_BYTES + frame->length); /* as sent */
    at = bytes_put_little(at, 2, 0);                         /* the TAP header's version */
    at = bytes_put_little(at, 2, TAP_BYTES);
    at = put_tag(at, TAP_FCS_KIND, 1, FCS_16_BITS);
    at = put_tag(at, TAP_RSSI, 4, rssi_bits);
    put_tag(at, TAP_CHANNEL, 3, (uint32_t)frame->channel);
    text_add_bytes(bytes, header, sizeof header);
    text_add_bytes(bytes, frame->bytes, frame->length);
}

static void write_out(struct pcap *pcap)
{
    fwrite(pcap->bytes.bytes, 1, pcap->bytes.length, pcap->file);
    text_clear(&pcap->bytes);
}

struct pcap *pcap_open(const char *path, struct problem *problem)
{
    FILE *file = file_create(path, problem);
    if (!file)
        return NULL;
    struct pcap *pcap = memory_new(1, sizeof *pcap);
    *pcap = (struct pcap){.file = file, .path = path};
    pcap_add_header(&pcap->bytes);
    write_out(pcap);
    return pcap;
}

void pcap_add(void *context, const struct air_frame *frame)
{
    struct pcap *pcap = context;
    pcap_add_frame(&pcap->bytes, frame);
    write_out(pcap);
}

int pcap_close(struct pcap *pcap, struct problem *problem)
{
    if (!pcap)
        return 0;
    int result = file_finish(pcap->file, pcap->path, problem);
    text_free(&pcap->bytes);
    free(pcap);
    return result;
}
