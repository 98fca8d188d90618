/* The C side of vms.mar. Each function destroys every register that Linux lets it. */
#include <stdio.h>

long call_c(void);
double WeighNine(long, double, long, double, long, long, long, double, long);

double result;
long count;

#define SPOIL(n) "lda $" #n ", -1($31)\n"
#define SPOIL_FLOAT(n) "cpysn $f31, $f31, $f" #n "\n"

static inline __attribute__((always_inline)) void spoil(void)
{
    __asm__ volatile(".set noat\n"
        SPOIL(0) SPOIL(1) SPOIL(2) SPOIL(3) SPOIL(4) SPOIL(5) SPOIL(6) SPOIL(7) SPOIL(8)
        SPOIL(16) SPOIL(17) SPOIL(18) SPOIL(19) SPOIL(20) SPOIL(21) SPOIL(22) SPOIL(23)
        SPOIL(24) SPOIL(25) SPOIL(27) SPOIL(28)
        SPOIL_FLOAT(0) SPOIL_FLOAT(1) SPOIL_FLOAT(10) SPOIL_FLOAT(11) SPOIL_FLOAT(12)
        SPOIL_FLOAT(13) SPOIL_FLOAT(14) SPOIL_FLOAT(15) SPOIL_FLOAT(16) SPOIL_FLOAT(17)
        SPOIL_FLOAT(18) SPOIL_FLOAT(19) SPOIL_FLOAT(20) SPOIL_FLOAT(21) SPOIL_FLOAT(22)
        SPOIL_FLOAT(23) SPOIL_FLOAT(24) SPOIL_FLOAT(25) SPOIL_FLOAT(26) SPOIL_FLOAT(27)
        SPOIL_FLOAT(28) SPOIL_FLOAT(29) SPOIL_FLOAT(30) ".set at\n"
        : : : "$0", "$1", "$2", "$3", "$4", "$5", "$6", "$7", "$8", "$16", "$17", "$18", "$19",
        "$20", "$21", "$22", "$23", "$24", "$25", "$27", "$28", "$f0", "$f1", "$f10", "$f11",
        "$f12", "$f13", "$f14", "$f15", "$f16", "$f17", "$f18", "$f19", "$f20", "$f21", "$f22",
        "$f23", "$f24", "$f25", "$f26", "$f27", "$f28", "$f29", "$f30");
}

void none(void)
{
    puts("none");
    spoil();
}

void One(long a)
{
    printf("one %ld\n", a);
    spoil();
}

void seven(long a, long b, long c, long d, long e, long f, long g)
{
    printf("seven %ld %ld %ld %ld %ld %ld %ld\n", a, b, c, d, e, f, g);
    if ((long)__builtin_dwarf_cfa() % 16)
        puts("SP is not a multiple of 16");
    spoil();
}

double mixed(int a, double b, long c, float d, long e, double f, long g, double h, float i, int j)
{
    printf("mixed %d %.2f %ld %.2f %ld %.2f %ld %.2f %.2f %d\n", a, b, c, d, e, f, g, h, i, j);
    spoil();
    return b + i - h;
}

void keep_result(double value)
{
    result = value;
    spoil();
}

void keep_count(long value)
{
    count = value;
    spoil();
}

int main(void)
{
    long changed = call_c();
    printf("import %ld %.2f\n", changed, result);
    double weight = WeighNine(1, 2.5, 3, 4.25, 5, 6, 7, 9.25, 9);
    printf("export %.2f %ld\n", weight, count);
    return 0;
}
