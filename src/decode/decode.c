#include "src/decode/decode.h"

#include "src/catalogue/words.h"
#include "src/decode/annotate.h"
#include "src/decode/payload.h"
#include "src/decode/rows.h"
#include "src/decode/scan.h"

enum { NOISE_SHOWN_MAX = 200 };

struct decoder {
    const struct decoding *decoding;
    const struct capture *capture;
    struct payload_reader payloads;
    struct text text;
    size_t count, faulty, noise_bytes;
    bool is_abandoned;
};

static void end_paragraph(struct decoder *decoder)
{
    text_add(&decoder->text, "\n");
    decoder->is_abandoned |= !decoder->decoding->write(decoder->decoding->context, &decoder->text);
    text_clear(&decoder->text);
}

static void add_noise(struct decoder *decoder, size_t offset, size_t length, const char *unit)
{
    decoder->noise_bytes += length;
    text_addf(&decoder->text, "At byte %zu: %zu byte%s outside any %s\n", offset, length,
              plural(length), unit);
    row_add_bytes(&decoder->text, "bytes", capture_bytes(decoder->capture) + offset,
                  length < NOISE_SHOWN_MAX ? length : NOISE_SHOWN_MAX);
    if (length > NOISE_SHOWN_MAX)
        row_add(&decoder->text, "", "and %zu more", length - NOISE_SHOWN_MAX);
    end_paragraph(decoder);
}

static bool add_body(struct decoder *decoder, const struct piece *piece)
{
    bool is_sound = annotate_body(&decoder->text, piece->body, piece->length);
    struct api_packet packet;
    if (decoder->payloads.protocol && api_packet_parse(piece->body, piece->length, &packet))
        is_sound &= payload_explain(&decoder->payloads, &decoder->text, &packet);
    return is_sound;
}

static const char *guess_checksum_slip(const struct piece *piece, uint8_t right)
{
    uint8_t length_sum = (uint8_t)(piece->stated_length + (piece->stated_length >> 8));
    if (piece->checksum == 0xFF - right)
        return ": that is the sum, which has yet to be taken from 0xFF";
    if (piece->checksum == (uint8_t)(right - length_sum))
        return ": leave the length out of the sum";
    if (piece->checksum == (uint8_t)(right - length_sum - FRAME_START))
        return ": leave the 0x7E and the length out of the sum";
    if (piece->checksum == (uint8_t)(right + piece->body[0]))
        return ": the sum starts at the frame's type";
    return "";
}

static void add_fault(struct decoder *decoder, const struct piece *piece)
{
    struct text *text = &decoder->text;
    if (piece->likely_length) {
        row_add(text, "PROBLEM",
                "the length is 0x%04zX, and should be 0x%04zX: the bytes from the type up to the "
                "checksum",
                piece->stated_length, piece->likely_length);
    } else if (piece->fault == FRAME_BAD_CHECKSUM) {
        add_body(decoder, piece);
        uint8_t right = frame_checksum(piece->body, piece->length);
        row_add(text, "PROBLEM", "the checksum is 0x%02X, and should be 0x%02X%s", piece->checksum,
                right, guess_checksum_slip(piece, right));
    } else if (piece->fault == FRAME_BAD_LENGTH) {
        row_add(text, "PROBLEM", "no frame has a length of %zu%s", piece->stated_length,
                piece->stated_length && piece->stated_length % 256 == 0
                    ? "; its high byte comes first"
                    : "");
    } else if (!piece->has_stated_length) {
        row_add(text, "PROBLEM", "it is cut short before its length");
    } else if (piece->length == piece->stated_length) {
        add_body(decoder, piece);
        row_add(text, "PROBLEM", "the checksum is missing, and should be 0x%02X",
                frame_checksum(piece->body, piece->length));
    } else {
        row_add(text, "PROBLEM", "it is cut short: the length is %zu, but only %zu follow%s",
                piece->stated_length, piece->length, piece->length == 1 ? "s" : "");
    }
}

static void add_frame(struct decoder *decoder, const struct piece *piece)
{
    struct text *text = &decoder->text;
    text_addf(text, "Frame %zu, at byte %zu", ++decoder->count, piece->offset);
    if (piece->length) {
        const char *type = annotate_type(piece->body[0]);
        text_addf(text, ": %s (0x%02X)", type ? type : "unknown type", piece->body[0]);
    }
    text_add(text, "\n");
    row_add_bytes(text, "bytes", piece->wire,
                  piece->wire_length < FRAME_WIRE_MAX ? piece->wire_length : FRAME_WIRE_MAX);
    if (piece->kind == PIECE_FAULT) {
        add_fault(decoder, piece);
        decoder->faulty++;
    } else {
        decoder->faulty += !add_body(decoder, piece);
        row_add(text, "checksum", "0x%02X, good", piece->checksum);
    }
    end_paragraph(decoder);
}

static void decode_frames(struct decoder *decoder)
{
    struct scan scan = {.mode = decoder->decoding->mode,
                        .bytes = capture_bytes(decoder->capture),
                        .length = decoder->capture->bytes.length};
    for (struct piece piece; !decoder->is_abandoned && scan_next(&scan, &piece);) {
        if (piece.kind == PIECE_NOISE)
            add_noise(decoder, piece.offset, piece.wire_length, "frame");
        else
            add_frame(decoder, &piece);
    }
}

static void add_packet(struct decoder *decoder, size_t offset, size_t length)
{
    struct api_packet packet = {
        .type = API_TX16, .data = capture_bytes(decoder->capture) + offset, .length = length};
    text_addf(&decoder->text, "Packet %zu, at byte %zu\n", ++decoder->count, offset);
    row_add_bytes(&decoder->text, "data", packet.data, length);
    if (decoder->payloads.protocol)
        decoder->faulty += !payload_explain(&decoder->payloads, &decoder->text, &packet);
    end_paragraph(decoder);
}

/* Each line of hex is a packet. */
static void decode_lines(struct decoder *decoder)
{
    const struct capture *capture = decoder->capture;
    size_t at = 0;
    for (size_t i = 0; i < capture->line_count && !decoder->is_abandoned; i++) {
        add_packet(decoder, at, capture->line_ends[i] - at);
        at = capture->line_ends[i];
    }
    if (at < capture->bytes.length)
        add_packet(decoder, at, capture->bytes.length - at);
}

/* The silences that part messages on the wire are lost, but a new line of hex suggests one. */
static void decode_stream(struct decoder *decoder)
{
    const struct capture *capture = decoder->capture;
    size_t total = capture->bytes.length, at = 0, noise_start = 0, line = 0;
    while (at < total && !decoder->is_abandoned) {
        while (line < capture->line_count && capture->line_ends[line] <= at)
            line++;
        size_t line_start = line ? capture->line_ends[line - 1] : 0;
        size_t line_end = line < capture->line_count ? capture->line_ends[line] : total;
        size_t burst = at == line_start && line_end - at > 1 ? line_end - at : 0;
        size_t length =
            payload_measure(&decoder->payloads, capture_bytes(capture) + at, total - at, burst);
        if (length && noise_start < at)
            add_noise(decoder, noise_start, at - noise_start, "message");
        if (length)
            add_packet(decoder, at, length);
        at += length ? length : 1;
        noise_start = length ? at : noise_start;
    }
    if (noise_start < at)
        add_noise(decoder, noise_start, at - noise_start, "message");
}

static void add_hint(struct decoder *decoder)
{
    const struct capture *capture = decoder->capture;
    enum api_mode mode = decoder->decoding->mode;
    struct scan_tally tallies[API_ESCAPED + 1] = {0};
    for (enum api_mode each = API_PLAIN; each <= API_ESCAPED; each++)
        tallies[each] = scan_count(each, capture_bytes(capture), capture->bytes.length);
    enum api_mode best =
        tallies[API_ESCAPED].frames > tallies[API_PLAIN].frames ? API_ESCAPED : API_PLAIN;
    size_t good = tallies[best].frames;

    if (good > tallies[mode].frames && (mode != API_OFF || !tallies[best].noise_bytes)) {
        static const char *const signs[] = {[API_PLAIN] = "are API frames with nothing escaped",
                                            [API_ESCAPED] = "are escaped API frames"};
        text_addf(
            &decoder->text,
            "Hint: these bytes %s: --api %d finds %zu good frame%s, against %zu. The host and "
            "the radio's AP must agree.\n",
            signs[best], best, good, plural(good), tallies[mode].frames);
    } else if (mode != API_OFF && !good && decoder->noise_bytes > capture->bytes.length / 2) {
        text_add(&decoder->text,
                 "Hint: no frame is here. For bare RF data, or a radio at AP=0, give "
                 "--api 0; otherwise check the baud rate of the capture.\n");
    }
}

static void add_summary(struct decoder *decoder)
{
    const struct capture *capture = decoder->capture;
    struct text *text = &decoder->text;
    const char *unit = decoder->decoding->mode == API_OFF ? "packet" : "frame";
    text_addf(text, "%zu %s%s", decoder->count, unit, plural(decoder->count));
    if (decoder->count)
        text_addf(text, ": %zu good, %zu with problems", decoder->count - decoder->faulty,
                  decoder->faulty);
    if (decoder->noise_bytes)
        text_addf(text, "; %zu other byte%s", decoder->noise_bytes, plural(decoder->noise_bytes));
    text_add(text, ".\n");
    if (capture->skipped_lines)
        text_addf(text, "Passed over %zu line%s of words, from line %zu.\n", capture->skipped_lines,
                  plural(capture->skipped_lines), capture->first_skipped_line);
    add_hint(decoder);
    decoder->decoding->write(decoder->decoding->context, text);
}

bool decode_capture(const struct decoding *decoding, const struct capture *capture)
{
    struct decoder decoder = {
        .decoding = decoding,
        .capture = capture,
        .payloads = {.protocol = decoding->protocol, .sender = decoding->host},
    };
    if (decoding->mode != API_OFF)
        decode_frames(&decoder);
    else if (decoding->protocol && decoding->protocol->api_mode == API_OFF)
        decode_stream(&decoder);
    else
        decode_lines(&decoder);
    if (!decoder.is_abandoned)
        add_summary(&decoder);
    text_free(&decoder.text);
    return decoder.count && !decoder.faulty;
}
