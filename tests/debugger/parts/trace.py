"""For gdb: runs `main` one instruction at a time, and prints each new state of each frame as a line of JSON."""

import json

import gdb


def variables(frame, line):
    """The text of each value that gdb would show, under the variable's name and line, or None if it is optimized out."""
    found, block = {}, frame.block()
    while True:
        # Memory holds anything until its declaration has been passed.
        for symbol in block:
            if symbol.is_argument or (symbol.is_variable and symbol.line < line):
                value = symbol.value(frame)
                found[f"{symbol.name}:{symbol.line}"] = None if value.is_optimized_out else text_of(value)
        if block.function:
            return found
        block = block.superblock


def text_of(value):
    """Addresses differ between builds, so a pointer counts only as null or not."""
    return str(bool(value) if value.type.strip_typedefs().code == gdb.TYPE_CODE_PTR else value)


def print_frames(frame, seen):
    while frame and frame.find_sal().symtab and frame.function():
        function, line = frame.function(), frame.find_sal().line
        # In the prologue the parameters are still on their way to their places.
        if line != function.line:
            is_inlined = frame.type() == gdb.INLINE_FRAME
            state = json.dumps([function.name, line, is_inlined, variables(frame, line)])
            if state not in seen:
                seen.add(state)
                print("@" + state)
        frame = frame.older()


gdb.execute("set suppress-cli-notifications on")
gdb.execute("set print repeats unlimited")
gdb.execute("break *main")
gdb.execute("run")
top, states = int(gdb.parse_and_eval("$sp")), set()
while int(gdb.parse_and_eval("$sp")) <= top:
    print_frames(gdb.newest_frame(), states)
    gdb.execute("stepi")
