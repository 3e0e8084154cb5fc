/* Uses txkit and another Rust static library in one program. */
#include "check.h"

size_t neighbour_digits(uint32_t number);

int main(void) {
    uint32_t algorithm;
    EQUAL(neighbour_digits(12345), 5);
    OK(txk_ramp_algorithm_parse("hybrid", &algorithm));
    EQUAL(algorithm, TXK_RAMP_HYBRID);
    return 0;
}
