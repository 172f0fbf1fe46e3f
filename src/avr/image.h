/* What an AVR ELF file puts in the chip's memories. simavr's own reader trusts its input, and
 * does not know which chip the compiler built for. */
#ifndef SRC_AVR_IMAGE_H
#define SRC_AVR_IMAGE_H

#include "src/cli/problem.h"

#include <sim_avr.h>

/* Make the chip named `mcu`, or if that is NULL the one that the file names, and program it from
 * the file. NULL on failure. */
avr_t *image_load(const char *path, const char *mcu, struct problem *problem);

#endif
