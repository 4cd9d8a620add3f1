// The C twin of src/checksum.rs. The two must do the same arithmetic.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef struct {
    uint64_t numbers;
    uint64_t others;
} checksum;

static inline checksum sum_other(uint64_t others) {
    checksum sum = {0, others};
    return sum;
}

static inline checksum sum_null(void) { return sum_other(1); }
static inline checksum sum_bool(bool value) { return sum_other(2 + value); }
static inline checksum sum_array(void) { return sum_other(5); }
static inline checksum sum_object(void) { return sum_other(7); }

static inline checksum sum_number(double value) {
    checksum sum = {0, 0};
    value += 0.0;
    memcpy(&sum.numbers, &value, sizeof value);
    return sum;
}

static inline checksum sum_string(const char *text, size_t length) {
    return sum_other(length + (length ? (unsigned char)text[0] : 0));
}

static inline void sum_add(checksum *sum, checksum more) {
    sum->numbers += more.numbers;
    sum->others += more.others;
}
