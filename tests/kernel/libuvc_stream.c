// Streams from a UVC camera through libuvc, and writes the frames one after another.
// Usage: libuvc_stream yuyv|mjpeg FRAMES SERIAL >FILE
#include <libuvc/libuvc.h>
#include <semaphore.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int frames_left;
static sem_t finished;

static void check(uvc_error_t result, const char* step) {
  if (result != UVC_SUCCESS) {
    uvc_perror(result, step);
    exit(1);
  }
}

static void take_frame(uvc_frame_t* frame, void* file) {
  if (frames_left > 0) {
    fwrite(frame->data, 1, frame->data_bytes, file);
    if (--frames_left == 0) {
      sem_post(&finished);
    }
  }
}

int main(int count, char** arguments) {
  if (count != 4) {
    return 2;
  }
  const enum uvc_frame_format format =
      strcmp(arguments[1], "mjpeg") == 0 ? UVC_FRAME_FORMAT_MJPEG : UVC_FRAME_FORMAT_YUYV;
  frames_left = atoi(arguments[2]);
  sem_init(&finished, 0, 0);

  uvc_context_t* context;
  uvc_device_t* device;
  uvc_device_handle_t* camera;
  uvc_stream_ctrl_t mode;
  check(uvc_init(&context, NULL), "init");
  check(uvc_find_device(context, &device, 0, 0, arguments[3]), "find");
  check(uvc_open(device, &camera), "open");
  check(uvc_get_stream_ctrl_format_size(camera, &mode, format, 320, 240, 15), "probe");
  check(uvc_start_streaming(camera, &mode, take_frame, stdout, 0), "start");
  sem_wait(&finished);
  uvc_stop_streaming(camera);
  uvc_close(camera);
  uvc_unref_device(device);
  uvc_exit(context);
  return 0;
}
