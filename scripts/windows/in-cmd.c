/* Hands cmd the variable LINE as its command. As an argument, Wine would quote it again. */
#include <stdlib.h>

int main(void) {
    return _wsystem(_wgetenv(L"LINE"));
}
