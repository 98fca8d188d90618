/* For GNU ld: link low, and order psects by name, as OpenVMS does. This adds to ld's own script.

   Sections whose names start with a dot and a lower-case letter or an underscore are left to that
   script, and so are the C library's, whose names start with two underscores. */

SECTIONS { . = 0x10000 + SIZEOF_HEADERS; } INSERT BEFORE .interp;

SECTIONS {
  .psects.code : { INPUT_SECTION_FLAGS (SHF_ALLOC & SHF_EXECINSTR & !SHF_WRITE) *(SORT_BY_NAME([!.]*)) }
} INSERT AFTER .text;

SECTIONS {
  .psects.read-only : { INPUT_SECTION_FLAGS (SHF_ALLOC & !SHF_EXECINSTR & !SHF_WRITE) *(SORT_BY_NAME([!.]*)) }
} INSERT AFTER .rodata;

SECTIONS {
  .psects.writable-code : { INPUT_SECTION_FLAGS (SHF_ALLOC & SHF_EXECINSTR & SHF_WRITE) *(SORT_BY_NAME([!.]*)) }
  .psects.data : { INPUT_SECTION_FLAGS (SHF_ALLOC & !SHF_EXECINSTR & SHF_WRITE) *(SORT_BY_NAME([!.]*)) }
} INSERT AFTER .data;
