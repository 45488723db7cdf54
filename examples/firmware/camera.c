#include "camera.h"

enum { INITIAL = 0x01, GET_PICTURE = 0x04, PACKAGE_SIZE = 0x06, DATA = 0x0a };
enum { SYNC = 0x0d, ACK = 0x0e };
enum { FRAME = 6, PACKAGE = 512, HEADER = 4, VERIFY_CODE = 2, TIMEOUT_MS = 5000 };

static void send(uint8_t id, uint8_t p1, uint8_t p2, uint8_t p3, uint8_t p4) {
  const uint8_t frame[FRAME] = {0xaa, id, p1, p2, p3, p4};
  uart_write(frame, FRAME);
}

static bool receive(uint8_t id, uint8_t* frame, int timeout_ms) {
  return uart_read(frame, FRAME, timeout_ms) && frame[0] == 0xaa && frame[1] == id;
}

static bool command(uint8_t id, uint8_t p1, uint8_t p2, uint8_t p3, uint8_t p4) {
  uint8_t reply[FRAME];
  send(id, p1, p2, p3, p4);
  return receive(ACK, reply, TIMEOUT_MS) && reply[2] == id;
}

static bool shake_hands(void) {
  uint8_t reply[FRAME];
  for (int tries = 0; tries < 60; ++tries) {
    send(SYNC, 0, 0, 0, 0);
    if (receive(ACK, reply, 500) && receive(SYNC, reply, TIMEOUT_MS)) {
      send(ACK, SYNC, 0, 0, 0);
      return true;
    }
  }
  return false;
}

// A flaw on purpose: it trusts the line. docs/tutorials/firmware.md finds and mends that.
static bool fetch_package(unsigned id, uint8_t* package, size_t size) {
  send(ACK, 0, 0, id & 0xff, id >> 8);
  return uart_read(package, HEADER + size + VERIFY_CODE, TIMEOUT_MS);
}

bool camera_take_picture(void) {
  static uint8_t package[PACKAGE];
  uint8_t data[FRAME];
  if (!shake_hands() || !command(INITIAL, 0, 0x07, 0x03, 0x05) ||
      !command(PACKAGE_SIZE, 0x08, PACKAGE & 0xff, PACKAGE >> 8, 0) ||
      !command(GET_PICTURE, 0x05, 0, 0, 0) || !receive(DATA, data, TIMEOUT_MS)) {
    return false;
  }
  uint32_t left = data[3] | data[4] << 8 | (uint32_t)data[5] << 16;
  for (unsigned id = 0; left > 0; ++id) {
    const size_t most = PACKAGE - HEADER - VERIFY_CODE;
    const size_t size = left < most ? left : most;
    int tries = 0;
    while (!fetch_package(id, package, size)) {
      if (++tries == 4) {
        return false;
      }
    }
    store_jpeg(package + HEADER, size);
    left -= size;
  }
  send(ACK, 0, 0, 0xf0, 0xf0);
  return true;
}
