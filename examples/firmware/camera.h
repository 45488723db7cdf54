// Firmware for an OV528 camera module. It needs only a UART, so it also runs on a PC.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// The board provides these three. A read fails if the bytes do not come in time.
void uart_write(const uint8_t* bytes, size_t count);
bool uart_read(uint8_t* bytes, size_t count, int timeout_ms);
void store_jpeg(const uint8_t* bytes, size_t count);

// Takes a picture of 320x240 pixels, and gives it to store_jpeg() piece by piece.
bool camera_take_picture(void);
