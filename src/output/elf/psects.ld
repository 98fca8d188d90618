/* For GNU ld, to be given with -T: link low, and order psects by name, as OpenVMS does.

   This adds to ld's own script, and leaves to that the C library's sections and all those whose
   names start with a dot and then a lower-case letter or an underscore. */

SECTIONS {
  . = 0x10000 + SIZEOF_HEADERS;
  .interp : { *(.interp) }
} INSERT BEFORE .note.gnu.build-id;

SECTIONS {
  .psects.code : {
    INPUT_SECTION_FLAGS (SHF_ALLOC & SHF_EXECINSTR & !SHF_WRITE)
    EXCLUDE_FILE (*libc.a:*) *(SORT([!.]*) SORT(.[!a-z_]*))
  }
} INSERT AFTER .text;

SECTIONS {
  .psects.read_only : {
    INPUT_SECTION_FLAGS (SHF_ALLOC & !SHF_EXECINSTR & !SHF_WRITE)
    EXCLUDE_FILE (*libc.a:*) *(SORT([!.]*) SORT(.[!a-z_]*))
  }
} INSERT AFTER .rodata;

SECTIONS {
  .psects.writable_code : {
    INPUT_SECTION_FLAGS (SHF_ALLOC & SHF_EXECINSTR & SHF_WRITE)
    EXCLUDE_FILE (*libc.a:*) *(SORT([!.]*) SORT(.[!a-z_]*))
  }
  .psects.data : {
    INPUT_SECTION_FLAGS (SHF_ALLOC & !SHF_EXECINSTR & SHF_WRITE)
    EXCLUDE_FILE (*libc.a:*) *(SORT([!.]*) SORT(.[!a-z_]*))
  }
} INSERT AFTER .data;
