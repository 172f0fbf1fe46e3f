/* Spots a host that is set up differently from its radio, and says so once for each cause. */
#ifndef SIM_HINTS_H
#define SIM_HINTS_H

#include "sim/at_table.h"
#include "sim/frame.h"
#include "sim/queue.h"

struct radio;

struct hints {
    bool has_seen_frame; /* or the start of one */
    bool is_suspicious;  /* there have been bytes since the last good frame, and: */
    bool radio_faulted, shadow_accepted, has_bare_flow_control;
    unsigned given; /* a bit for each enum radio_rule */
    size_t unframed_bytes;
    /* Reads the same bytes in the API mode that the radio is not in. */
    struct frame_parser shadow;
    bool has_told_of[AT_COMMANDS];
    struct timer first_check;
};

void hints_init(struct radio *radio);
void hints_change_mode(struct radio *radio);

/* What the radio's parser made of its input. */
void hints_note_fault(struct radio *radio);
void hints_see_framed(struct radio *radio, const uint8_t *bytes, size_t length,
                      bool has_good_frame);
void hints_see_silence(struct radio *radio, bool has_good_frame);
void hints_see_transparent(struct radio *radio, const uint8_t *bytes, size_t length);

/* Warn of each applied setting, or of this command, if it does nothing here. */
void hints_check_settings(struct radio *radio);
void hints_not_modelled(struct radio *radio, const struct at_command *command);

#endif
