#include "src/avr/image.h"

#include "src/text/file.h"

#include <avr_eeprom.h>
#include <gelf.h>
#include <string.h>

enum { FILE_MAX = 32 << 20, MCU_NAME_MAX = 32 };

/* Where avr-gcc places each memory in the file's one address space. */
enum { FLASH_END = 0x800000, EEPROM_START = 0x810000, EEPROM_END = 0x820000 };

/* avr-libc's start-up code carries a note that ends with the device's name. */
static void read_mcu_name(Elf *elf, char name[MCU_NAME_MAX])
{
    size_t names;
    if (elf_getshdrstrndx(elf, &names) != 0)
        return;
    for (Elf_Scn *section = NULL; (section = elf_nextscn(elf, section)) != NULL;) {
        GElf_Shdr header;
        const char *title =
            gelf_getshdr(section, &header) ? elf_strptr(elf, names, header.sh_name) : NULL;
        if (!title || strcmp(title, ".note.gnu.avr.deviceinfo") != 0)
            continue;
        const Elf_Data *note = elf_rawdata(section, NULL);
        const char *start =
            note && note->d_buf ? memmem(note->d_buf, note->d_size, "\0at", 3) : NULL;
        if (start) {
            size_t rest = note->d_size - (size_t)(++start - (const char *)note->d_buf);
            snprintf(name, MCU_NAME_MAX, "%.*s", (int)rest, start);
        }
    }
}

static int program_segment(avr_t *avr, const GElf_Phdr *segment, uint8_t *bytes, const char *path,
                           struct problem *problem)
{
    uint64_t end = segment->p_paddr + segment->p_filesz;
    if (segment->p_paddr < FLASH_END) {
        if (end > avr->flashend + 1U)
            return problem_input(problem, "%s does not fit the flash of an %s; check --mcu", path,
                                 avr->mmcu);
        avr_loadcode(avr, bytes, segment->p_filesz, segment->p_paddr);
    } else if (segment->p_paddr >= EEPROM_START && segment->p_paddr < EEPROM_END) {
        if (end - EEPROM_START > avr->e2end + 1U)
            return problem_input(problem, "%s does not fit the EEPROM of an %s; check --mcu", path,
                                 avr->mmcu);
        avr_eeprom_desc_t eeprom = {bytes, segment->p_paddr - EEPROM_START, segment->p_filesz};
        avr_ioctl(avr, AVR_IOCTL_EEPROM_SET, &eeprom);
    }
    return 0;
}

static int program(avr_t *avr, Elf *elf, const struct text *file, const char *path,
                   struct problem *problem)
{
    size_t count = 0;
    if (elf_getphdrnum(elf, &count) != 0 || !count)
        return problem_input(problem, "%s holds no linked program", path);
    for (size_t i = 0; i < count; i++) {
        GElf_Phdr segment;
        if (!gelf_getphdr(elf, (int)i, &segment) || segment.p_offset > file->length ||
            segment.p_filesz > file->length - segment.p_offset)
            return problem_input(problem, "%s is damaged or cut short", path);
        uint8_t *bytes = (uint8_t *)file->bytes + segment.p_offset;
        if (segment.p_type == PT_LOAD && segment.p_filesz &&
            program_segment(avr, &segment, bytes, path, problem) < 0)
            return -1;
    }
    return 0;
}

static avr_t *make_chip(Elf *elf, const char *path, const char *mcu, struct problem *problem)
{
    GElf_Ehdr header;
    char named[MCU_NAME_MAX] = "";
    if (!elf || !gelf_getehdr(elf, &header) || header.e_machine != EM_AVR) {
        problem_input(problem, "%s is not an AVR ELF file; give the .elf, not the .hex", path);
        return NULL;
    }
    read_mcu_name(elf, named);
    if (!mcu && !*named) {
        problem_input(problem, "%s does not name its chip; add --mcu, such as atmega328p", path);
        return NULL;
    }
    avr_t *avr = avr_make_mcu_by_name(mcu ? mcu : named);
    if (avr)
        avr_init(avr);
    else
        problem_input(problem, "simavr has no chip \"%s\"; see \"simavr --list-cores\"",
                      mcu ? mcu : named);
    return avr;
}

avr_t *image_load(const char *path, const char *mcu, struct problem *problem)
{
    struct text file = {0};
    avr_t *avr = NULL;
    if (file_read(path, FILE_MAX, &file, problem) == 0) {
        elf_version(EV_CURRENT);
        Elf *elf = elf_memory(file.bytes, file.length);
        avr = make_chip(elf, path, mcu, problem);
        if (avr && program(avr, elf, &file, path, problem) < 0)
            avr = NULL;
        elf_end(elf);
    }
    text_free(&file);
    return avr;
}
