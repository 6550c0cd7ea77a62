/* Filters a signal by fast Fourier transforms, in single precision, with complex numbers as structs of two floats. */

#include <math.h>
#include <stdio.h>

#include "random.h"

enum { SIZE = 1 << 12, ROUNDS = 4000 };

typedef struct {
    float real, imaginary;
} complex_number;

static complex_number roots[SIZE / 2];

static complex_number sum(complex_number a, complex_number b) {
    return (complex_number){a.real + b.real, a.imaginary + b.imaginary};
}

static complex_number difference(complex_number a, complex_number b) {
    return (complex_number){a.real - b.real, a.imaginary - b.imaginary};
}

static complex_number product(complex_number a, complex_number b) {
    return (complex_number){a.real * b.real - a.imaginary * b.imaginary, a.real * b.imaginary + a.imaginary * b.real};
}

static void reverse_bits_of_indices(complex_number *values, int size) {
    for (int index = 1, reversed = 0; index < size; index++) {
        int bit = size >> 1;
        for (; reversed & bit; bit >>= 1)
            reversed ^= bit;
        reversed |= bit;
        if (index < reversed) {
            complex_number kept = values[index];
            values[index] = values[reversed];
            values[reversed] = kept;
        }
    }
}

static void transform(complex_number *values, int size) {
    reverse_bits_of_indices(values, size);
    for (int half = 1; half < size; half *= 2) {
        int stride = SIZE / (2 * half);
        for (int start = 0; start < size; start += 2 * half)
            for (int i = 0; i < half; i++) {
                complex_number even = values[start + i], odd = product(values[start + half + i], roots[i * stride]);
                values[start + i] = sum(even, odd);
                values[start + half + i] = difference(even, odd);
            }
    }
}

int main(void) {
    static complex_number signal[SIZE];
    for (int i = 0; i < SIZE / 2; i++) {
        double angle = -2 * 3.14159265358979323846 * i / SIZE;
        roots[i] = (complex_number){(float)cos(angle), (float)sin(angle)};
    }
    double energy = 0;
    for (int round = 0; round < ROUNDS; round++) {
        for (int i = 0; i < SIZE; i++)
            signal[i] = (complex_number){random_below(1000) / 500.0f - 1, 0};
        transform(signal, SIZE);
        /* Transforming the conjugate goes back. */
        for (int i = 0; i < SIZE; i++) {
            float gain = 1.0f / (1 + (i < SIZE / 2 ? i : SIZE - i) / 64.0f) / SIZE;
            signal[i] = (complex_number){signal[i].real * gain, -signal[i].imaginary * gain};
        }
        transform(signal, SIZE);
        for (int i = 0; i < SIZE; i++)
            energy += signal[i].real * signal[i].real;
    }
    printf("energy %.4f\n", energy);
}
