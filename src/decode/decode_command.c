#include "src/catalogue/choose.h"
#include "src/cli/command.h"
#include "src/decode/decode.h"
#include "src/text/file.h"
#include "src/text/suggest.h"

#include <string.h>
#include <unistd.h>

enum { OPTION_PROTOCOL, OPTION_VARIANT, OPTION_ROLE, OPTION_API, OPTION_RAW };
enum { INPUT_MAX = 64 << 20 };

static const struct command_option options[] = {
    [OPTION_PROTOCOL] = {"protocol", "P", "name messages and fields by this protocol", 0},
    [OPTION_VARIANT] = {"variant", "V", "which version of it (default: its own)", 0},
    [OPTION_ROLE] = {"role", "R", "the role of the node that was captured (default: any)", 0},
    [OPTION_API] = {"api", "0|1|2", "the radio's AP (default: the protocol's, or 1)", 0},
    [OPTION_RAW] = {"raw", NULL, "take the input as bytes, even if it looks like text", 0},
};

static int choose_role(struct decoding *decoding, const char *name, struct problem *problem)
{
    struct suggestion suggestion;
    suggestion_init(&suggestion, name);
    for (size_t i = 0; i < decoding->protocol->role_count; i++) {
        decoding->host = &decoding->protocol->roles[i];
        if (strcmp(decoding->host->name, name) == 0)
            return 0;
        suggestion_offer(&suggestion, decoding->host->name);
    }
    return problem_input(problem, "--role: unknown role \"%s\"%s", name,
                         suggestion_cure(&suggestion));
}

static int read_options(const struct invocation *call, struct decoding *decoding,
                        struct arena *arena, struct problem *problem)
{
    const char *const *values = call->values;
    if (!values[OPTION_PROTOCOL] && (values[OPTION_VARIANT] || values[OPTION_ROLE]))
        return problem_input(problem, "--%s needs --protocol",
                             values[OPTION_ROLE] ? "role" : "variant");
    if (values[OPTION_PROTOCOL] &&
        !(decoding->protocol =
              protocol_choose(values[OPTION_PROTOCOL], values[OPTION_VARIANT], arena, problem)))
        return -1;
    if (values[OPTION_ROLE] && choose_role(decoding, values[OPTION_ROLE], problem) != 0)
        return -1;
    uint64_t mode = decoding->protocol ? decoding->protocol->api_mode : API_PLAIN;
    int result = invocation_number(call, OPTION_API, API_OFF, API_ESCAPED, &mode, problem);
    decoding->mode = (enum api_mode)mode;
    return result;
}

/* Hex typed in place of a file's name. A name such as "dump.txt" or "feed" is not taken for it. */
static bool read_operands(const struct invocation *call, struct text *input)
{
    if (!call->operand_count || access(call->operands[0], F_OK) == 0)
        return false;
    for (int i = 0; i < call->operand_count; i++)
        text_addf(input, "%s ", call->operands[i]);
    return strspn(text_string(input), "0123456789abcdefABCDEFxX\\ ,:;-{}[]\n\t") == input->length &&
           strpbrk(text_string(input), "0123456789ABCDEF");
}

static bool is_pcap(const struct text *input)
{
    static const char magics[][4] = {"\xD4\xC3\xB2\xA1", "\x4D\x3C\xB2\xA1", "\xA1\xB2\xC3\xD4",
                                     "\xA1\xB2\x3C\x4D", "\n\r\r\n"};
    for (size_t i = 0; i < COUNT_OF(magics); i++)
        if (input->length >= 24 && memcmp(input->bytes, magics[i], 4) == 0)
            return true;
    return false;
}

static int read_file(const struct invocation *call, const char *path, struct text *input,
                     struct problem *problem)
{
    if (call->operand_count > 1)
        return problem_input(problem,
                             "decode takes one file, or bytes in hex; not \"%s\" and \"%s\"", path,
                             call->operands[1]);
    if (strcmp(path, "-") == 0 && isatty(STDIN_FILENO))
        fputs("Paste the bytes, then press Enter and Ctrl-D.\n", stderr);
    text_clear(input);
    return file_read(path, INPUT_MAX, input, problem);
}

static int read_capture(const struct invocation *call, struct capture *capture, struct text *input,
                        struct problem *problem)
{
    const char *name = "the command line";
    if (call->values[OPTION_RAW] || !read_operands(call, input)) {
        const char *path = call->operand_count ? call->operands[0] : "-";
        name = strcmp(path, "-") == 0 ? "standard input" : path;
        if (read_file(call, path, input, problem) != 0)
            return -1;
    }
    if (call->values[OPTION_RAW])
        text_add_bytes(&capture->bytes, text_string(input), input->length);
    else if (is_pcap(input))
        return problem_input(problem,
                             "%s: is a capture of the air; open it in Wireshark, with the script "
                             "from \"xbeesim protocols P --dissector\"",
                             name);
    else if (strncmp(text_string(input), "{\"t_us\"", strlen("{\"t_us\"")) == 0)
        return problem_input(
            problem, "%s: is a log, which is decoded already; see \"xbeesim report\"", name);
    else if (capture_read(capture, input, name, problem) != 0)
        return -1;
    if (!capture->bytes.length)
        return problem_input(problem, "%s: holds no bytes; give hex such as 7E 00 04, %s", name,
                             "or --raw if this text is itself the data");
    return 0;
}

static bool print_text(void *stream, const struct text *text)
{
    return fputs(text_string(text), stream) >= 0;
}

static int run(const struct invocation *call)
{
    struct decoding decoding = {.write = print_text, .context = stdout};
    struct arena arena = {0};
    struct capture capture = {0};
    struct text input = {0};
    struct problem problem;
    int status;
    if (read_options(call, &decoding, &arena, &problem) != 0 ||
        read_capture(call, &capture, &input, &problem) != 0)
        status = problem_report(&problem);
    else
        status = decode_capture(&decoding, &capture) ? STATUS_PASSED : STATUS_FAILED;
    text_free(&input);
    capture_free(&capture);
    arena_free(&arena);
    return status;
}

const struct command decode_command = {
    .name = "decode",
    .operands = "[FILE | HEX...]",
    .summary = "Explain bytes from a serial line, raw or in hex, frame by frame.",
    .options = options,
    .option_count = COUNT_OF(options),
    .run = run,
};
