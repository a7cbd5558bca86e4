"""Walk an assembly graph, the assembler's own or one rebuilt from overlaps."""
