asm("nop" : "=r"(x));
register long stack asm("rsp");

void f(int n, long double wide, const int fixed) {
    register int top asm("rsp") = 0;
    asm("nop" : "r"(n));
    asm("nop" : "=r"(fixed));
    asm("nop" :: "y"(n));
    asm("nop" :: "r"(wide));
    asm("nop" :: "1"(n));
    asm("nop" : "=@ccq"(n));
    asm("nop" ::: "rzz");
    asm("mov %eax, %0" : "=r"(n));
    asm("inc %[other]" : [own] "+r"(n));
    asm goto("jmp %l0" :::: nowhere);
    asm("nop" : "=m"(n) : "0"(1));
    asm("nop" : "=r"(n) : "0"(1), "0"(2));
    asm("nop" : "=r"(n) : "0t"(1.0));
    asm("nop" :: "t"(1.0f16));
}
