/* hold FILE COMMAND runs COMMAND while FILE is open as in a spreadsheet: others may read it, and no more. */
#include <stdlib.h>
#include <windows.h>

int main(int count, char **words) {
    if (count != 3) return 100;
    HANDLE file = CreateFileA(words[1], GENERIC_READ | GENERIC_WRITE, FILE_SHARE_READ, NULL, OPEN_EXISTING, 0, NULL);
    return file == INVALID_HANDLE_VALUE ? 101 : system(words[2]);
}
