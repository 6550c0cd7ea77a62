/* A stack machine with a switch for its dispatch, running a Collatz search and a recursive function. */

#include <stdio.h>

enum opcode { PUSH, LOAD, STORE, ADD, SUB, MUL, HALVE, IS_ODD, LESS, JUMP, JUMP_IF_ZERO, CALL, RETURN, HALT };

struct instruction {
    enum opcode opcode;
    int operand;
};

struct frame {
    const struct instruction *resume;
    long *locals;
};

static struct instruction code[256];
static int code_size;

static int emit(enum opcode opcode, int operand) {
    code[code_size] = (struct instruction){opcode, operand};
    return code_size++;
}

static void land(int jump) { code[jump].operand = code_size; }

static void emit_step(int local, enum opcode opcode, int constant) {
    emit(LOAD, local), emit(PUSH, constant), emit(opcode, 0);
}

/* The number of Collatz steps from every start below local 0. */
static int assemble_collatz(void) {
    enum { START, VALUE, STEPS };
    int entry = code_size;
    emit(PUSH, 0), emit(PUSH, 0);
    int outer = emit(LOAD, START), done = emit(JUMP_IF_ZERO, 0);
    emit(LOAD, START), emit(STORE, VALUE);
    int inner = emit(PUSH, 1);
    emit(LOAD, VALUE), emit(LESS, 0);
    int reached_one = emit(JUMP_IF_ZERO, 0);
    emit_step(STEPS, ADD, 1), emit(STORE, STEPS);
    emit(LOAD, VALUE), emit(IS_ODD, 0);
    int even = emit(JUMP_IF_ZERO, 0);
    emit_step(VALUE, MUL, 3), emit(PUSH, 1), emit(ADD, 0), emit(STORE, VALUE), emit(JUMP, inner);
    land(even);
    emit(LOAD, VALUE), emit(HALVE, 0), emit(STORE, VALUE), emit(JUMP, inner);
    land(reached_one);
    emit_step(START, SUB, 1), emit(STORE, START), emit(JUMP, outer);
    land(done);
    emit(LOAD, STEPS), emit(RETURN, 0);
    return entry;
}

static int assemble_fibonacci(void) {
    int entry = code_size;
    emit_step(0, LESS, 2);
    int recurse = emit(JUMP_IF_ZERO, 0);
    emit(LOAD, 0), emit(RETURN, 0);
    land(recurse);
    emit_step(0, SUB, 1), emit(CALL, entry);
    emit_step(0, SUB, 2), emit(CALL, entry);
    emit(ADD, 0), emit(RETURN, 0);
    return entry;
}

static long run(const struct instruction *next) {
    long stack[1024], *top = stack, *locals = stack;
    struct frame frames[256], *frame = frames;
    for (;;) {
        struct instruction instruction = *next++;
        switch (instruction.opcode) {
        case PUSH: *top++ = instruction.operand; break;
        case LOAD: *top++ = locals[instruction.operand]; break;
        case STORE: locals[instruction.operand] = *--top; break;
        case ADD: top--, top[-1] += top[0]; break;
        case SUB: top--, top[-1] -= top[0]; break;
        case MUL: top--, top[-1] *= top[0]; break;
        case HALVE: top[-1] /= 2; break;
        case IS_ODD: top[-1] &= 1; break;
        case LESS: top--, top[-1] = top[-1] < top[0]; break;
        case JUMP: next = code + instruction.operand; break;
        case JUMP_IF_ZERO:
            if (!*--top)
                next = code + instruction.operand;
            break;
        case CALL:
            *frame++ = (struct frame){next, locals};
            locals = top - 1;
            next = code + instruction.operand;
            break;
        case RETURN:
            locals[0] = top[-1];
            top = locals + 1;
            frame--;
            next = frame->resume, locals = frame->locals;
            break;
        case HALT: return top[-1];
        }
    }
}

static long call(int function, int argument) {
    int start = emit(PUSH, argument);
    emit(CALL, function), emit(HALT, 0);
    return run(code + start);
}

int main(void) {
    printf("collatz steps %ld\n", call(assemble_collatz(), 80000));
    printf("fibonacci %ld\n", call(assemble_fibonacci(), 32));
}
