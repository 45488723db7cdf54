// The board, on a PC: the UART is the port in $OVCAM_SERIAL, and the picture goes to a file.
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <termios.h>
#include <unistd.h>

#include "camera.h"

static int port;
static FILE* picture;

void uart_write(const uint8_t* bytes, size_t count) {
  if (write(port, bytes, count) < 0) {
    perror("uart_write");
  }
}

bool uart_read(uint8_t* bytes, size_t count, int timeout_ms) {
  struct pollfd watched = {.fd = port, .events = POLLIN};
  while (count > 0 && poll(&watched, 1, timeout_ms) > 0) {
    const ssize_t got = read(port, bytes, count);
    if (got <= 0) {
      break;
    }
    bytes += got;
    count -= got;
  }
  return count == 0;
}

void store_jpeg(const uint8_t* bytes, size_t count) {
  fwrite(bytes, 1, count, picture);
}

int main(int count, char** words) {
  const char* path = getenv("OVCAM_SERIAL");
  if (count != 2 || path == NULL) {
    fputs("usage: OVCAM_SERIAL=PORT firmware PICTURE.jpg\n", stderr);
    return 2;
  }
  struct termios settings;
  port = open(path, O_RDWR | O_NOCTTY);
  if (port < 0 || tcgetattr(port, &settings) != 0 || (picture = fopen(words[1], "wb")) == NULL) {
    perror("cannot open the port or the picture");
    return 2;
  }
  cfmakeraw(&settings);
  cfsetspeed(&settings, B115200);
  tcsetattr(port, TCSANOW, &settings);
  return camera_take_picture() && fclose(picture) == 0 ? 0 : 1;
}
