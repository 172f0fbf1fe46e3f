/* Every AT command of the Series 1, as one table. */
#ifndef SIM_AT_TABLE_H
#define SIM_AT_TABLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum at_kind {
    AT_NUMBER,  /* a setting from `least` to `most` */
    AT_CHOICE,  /* a setting that takes n if bit n of `most` is set */
    AT_INERT,   /* a number that is stored, but whose effect is not modelled */
    AT_TEXT,    /* NI */
    AT_KEY,     /* KY, which cannot be read back */
    AT_FACT,    /* read-only */
    AT_COUNTER, /* written at once, and never saved */
    AT_ACTION,
};

/* Name, kind, bytes in a reply, least, most, factory value, meaning. Those that every packet needs
 * come first, to share a cache line or two. */
#define AT_SETTINGS(X)                                                                             \
    X(CH, AT_NUMBER, 1, 0x0B, 0x1A, 0x0C, "channel")                                               \
    X(ID, AT_NUMBER, 2, 0, 0xFFFF, 0x3332, "PAN ID")                                               \
    X(MY, AT_NUMBER, 2, 0, 0xFFFF, 0, "16-bit address")                                            \
    X(AP, AT_NUMBER, 1, 0, 2, 0, "API mode")                                                       \
    X(MM, AT_NUMBER, 1, 0, 3, 0, "MAC mode")                                                       \
    X(EE, AT_NUMBER, 1, 0, 1, 0, "encryption")                                                     \
    X(RN, AT_NUMBER, 1, 0, 3, 0, "least back-off exponent")                                        \
    X(RR, AT_NUMBER, 1, 0, 6, 0, "XBee retries")                                                   \
    X(CA, AT_NUMBER, 1, 0x24, 0x50, 0x2C, "CCA threshold, -dBm")                                   \
    X(PL, AT_NUMBER, 1, 0, 4, 4, "power level")                                                    \
    X(DH, AT_NUMBER, 4, 0, 0xFFFFFFFF, 0, "destination address, high half")                        \
    X(DL, AT_NUMBER, 4, 0, 0xFFFFFFFF, 0, "destination address, low half")                         \
    X(BD, AT_NUMBER, 4, 0, 0x3D090, 3, "baud rate")                                                \
    X(NB, AT_NUMBER, 1, 0, 4, 0, "parity")                                                         \
    X(RO, AT_NUMBER, 1, 0, 0xFF, 3, "packetization timeout, character times")                      \
    X(CT, AT_NUMBER, 2, 2, 0xFFFF, 0x64, "command mode timeout, x 100 ms")                         \
    X(GT, AT_NUMBER, 2, 2, 0xCE4, 0x3E8, "guard time, ms")                                         \
    X(CC, AT_NUMBER, 1, 0, 0xFF, 0x2B, "command sequence character")                               \
    X(NI, AT_TEXT, 20, 0, 0, 0, "node identifier")                                                 \
    X(NT, AT_NUMBER, 1, 1, 0xFC, 0x19, "node discovery time, x 100 ms")                            \
    X(NO, AT_NUMBER, 1, 0, 1, 0, "node discovery options")                                         \
    X(KY, AT_KEY, 16, 0, 0, 0, "encryption key")                                                   \
    X(D0, AT_CHOICE, 1, 0, 0x3D, 0, "pin D0")                                                      \
    X(D1, AT_CHOICE, 1, 0, 0x3D, 0, "pin D1")                                                      \
    X(D2, AT_CHOICE, 1, 0, 0x3D, 0, "pin D2")                                                      \
    X(D3, AT_CHOICE, 1, 0, 0x3D, 0, "pin D3")                                                      \
    X(D4, AT_CHOICE, 1, 0, 0x3D, 0, "pin D4")                                                      \
    X(D5, AT_CHOICE, 1, 0, 0x3F, 1, "pin D5")                                                      \
    X(D6, AT_CHOICE, 1, 0, 0x3B, 0, "pin D6")                                                      \
    X(D7, AT_CHOICE, 1, 0, 0xFB, 1, "pin D7")                                                      \
    X(D8, AT_CHOICE, 1, 0, 0x09, 0, "pin D8")                                                      \
    X(PR, AT_NUMBER, 1, 0, 0xFF, 0xFF, "pull-up resistors")                                        \
    X(IR, AT_NUMBER, 2, 0, 0xFFFF, 0, "sample period, ms")                                         \
    X(IT, AT_NUMBER, 1, 1, 0xFF, 1, "samples in a packet")                                         \
    X(IC, AT_NUMBER, 1, 0, 0xFF, 0, "pins whose changes are sent")                                 \
    X(IU, AT_NUMBER, 1, 0, 1, 1, "output of received samples")                                     \
    X(P0, AT_NUMBER, 1, 0, 2, 1, "pin PWM0")                                                       \
    X(P1, AT_NUMBER, 1, 0, 2, 0, "pin PWM1")                                                       \
    X(M0, AT_NUMBER, 2, 0, 0x3FF, 0, "PWM0 level")                                                 \
    X(M1, AT_NUMBER, 2, 0, 0x3FF, 0, "PWM1 level")                                                 \
    X(PT, AT_NUMBER, 1, 0, 0xFF, 0xFF, "PWM timeout, x 100 ms")                                    \
    X(RP, AT_NUMBER, 1, 0, 0xFF, 0x28, "RSSI PWM time, x 100 ms")                                  \
    X(T0, AT_NUMBER, 1, 0, 0xFF, 0xFF, "D0 output timeout, x 100 ms")                              \
    X(T1, AT_NUMBER, 1, 0, 0xFF, 0xFF, "D1 output timeout, x 100 ms")                              \
    X(T2, AT_NUMBER, 1, 0, 0xFF, 0xFF, "D2 output timeout, x 100 ms")                              \
    X(T3, AT_NUMBER, 1, 0, 0xFF, 0xFF, "D3 output timeout, x 100 ms")                              \
    X(T4, AT_NUMBER, 1, 0, 0xFF, 0xFF, "D4 output timeout, x 100 ms")                              \
    X(T5, AT_NUMBER, 1, 0, 0xFF, 0xFF, "D5 output timeout, x 100 ms")                              \
    X(T6, AT_NUMBER, 1, 0, 0xFF, 0xFF, "D6 output timeout, x 100 ms")                              \
    X(T7, AT_NUMBER, 1, 0, 0xFF, 0xFF, "D7 output timeout, x 100 ms")                              \
    X(SC, AT_NUMBER, 2, 0, 0xFFFF, 0x1FFE, "channels to scan")                                     \
    X(SD, AT_NUMBER, 1, 0, 0x0F, 4, "scan duration exponent")                                      \
    X(IA, AT_INERT, 8, 0, UINT64_MAX, UINT64_MAX, "line passing source")                           \
    X(CE, AT_INERT, 1, 0, 1, 0, "coordinator enable")                                              \
    X(A1, AT_INERT, 1, 0, 0x0F, 0, "end device association")                                       \
    X(A2, AT_INERT, 1, 0, 7, 0, "coordinator association")                                         \
    X(SM, AT_INERT, 1, 0, 6, 0, "sleep mode")                                                      \
    X(SO, AT_INERT, 1, 0, 4, 0, "sleep options")                                                   \
    X(ST, AT_INERT, 2, 1, 0xFFFF, 0x1388, "time before sleep, ms")                                 \
    X(SP, AT_INERT, 2, 0, 0x68B0, 0, "cyclic sleep period, x 10 ms")                               \
    X(DP, AT_INERT, 2, 1, 0x68B0, 0x3E8, "disassociated sleep period, x 10 ms")

#define AT_OTHERS(X)                                                                               \
    X(SH, AT_FACT, 4, 0, 0, 0, "serial number, high half")                                         \
    X(SL, AT_FACT, 4, 0, 0, 0, "serial number, low half")                                          \
    X(VR, AT_FACT, 2, 0, 0, 0x10EF, "firmware version")                                            \
    X(HV, AT_FACT, 2, 0, 0, 0x1744, "hardware version")                                            \
    X(DD, AT_FACT, 4, 0, 0, 0x10000, "device type")                                                \
    X(AI, AT_FACT, 1, 0, 0, 0, "association indication")                                           \
    X(DB, AT_FACT, 1, 0, 0, 0, "RSSI of the last packet, -dBm")                                    \
    X(EA, AT_COUNTER, 2, 0, 0xFFFF, 0, "ACK failures")                                             \
    X(EC, AT_COUNTER, 2, 0, 0xFFFF, 0, "CCA failures")                                             \
    X(AC, AT_ACTION, 0, 0, 0, 0, "apply changes")                                                  \
    X(CN, AT_ACTION, 0, 0, 0, 0, "leave command mode")                                             \
    X(WR, AT_ACTION, 0, 0, 0, 0, "save settings")                                                  \
    X(RE, AT_ACTION, 0, 0, 0, 0, "restore defaults")                                               \
    X(FR, AT_ACTION, 0, 0, 0, 0, "software reset")                                                 \
    X(ND, AT_ACTION, 0, 0, 0, 0, "node discovery")                                                 \
    X(DN, AT_ACTION, 0, 0, 0, 0, "destination node")                                               \
    X(ED, AT_ACTION, 1, 0, 6, 0, "energy scan")                                                    \
    X(AS, AT_ACTION, 1, 0, 6, 0, "active scan")                                                    \
    X(IS, AT_ACTION, 0, 0, 0, 0, "force a sample")                                                 \
    X(IO, AT_ACTION, 1, 0, 0xFF, 0, "set digital outputs")                                         \
    X(DA, AT_ACTION, 0, 0, 0, 0, "force disassociation")                                           \
    X(FP, AT_ACTION, 0, 0, 0, 0, "force a poll")

#define AT_ID(name, ...) AT_##name,
enum at_id { AT_SETTINGS(AT_ID) AT_OTHERS(AT_ID) AT_COMMANDS };
#undef AT_ID
enum { AT_SETTING_COUNT = AT_SH, AT_NAME_MAX = 20, AT_KEY_SIZE = 16 };

enum at_status { AT_OK, AT_ERROR, AT_BAD_COMMAND, AT_BAD_PARAMETER, AT_NO_RESPONSE };

struct at_command {
    char name[3];
    uint8_t width;
    enum at_id id;
    enum at_kind kind;
    uint64_t least, most, factory;
    const char *meaning; /* a phrase */
};

extern const struct at_command at_table[AT_COMMANDS];

/* By its two letters, in either case; NULL if there is none. */
const struct at_command *at_find(const char *name);
/* Whether its parameter is text rather than a number. */
bool at_takes_text(const struct at_command *command);
/* Read a big-endian parameter. False if the command does not take that number. */
bool at_parse_number(const struct at_command *command, const uint8_t *value, size_t length,
                     uint64_t *number);

/* One value for each setting. */
struct at_values {
    uint64_t of[AT_SETTING_COUNT];
    char name[AT_NAME_MAX + 1];
    uint8_t key[AT_KEY_SIZE];
};

extern const struct at_values at_factory;

/* `command` is a setting. False, with `values` unchanged, if it does not take this value. */
bool at_values_set(struct at_values *values, const struct at_command *command, const uint8_t *value,
                   size_t length);

/* The rate that a value of BD stands for, in bit/s. */
uint32_t at_baud(uint64_t bd);

#endif
