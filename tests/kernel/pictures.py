"""Decodes the driver's frames with libv4l's own decoder, and measures them."""

import glob
import struct
import subprocess

import numpy

BARS_RGB = 191 * numpy.array([(1, 1, 1), (1, 1, 0), (0, 1, 1), (0, 1, 0),
                              (1, 0, 1), (1, 0, 0), (0, 0, 1), (0, 0, 0)])
BT601 = numpy.array([(0.299, 0.587, 0.114), (-0.1687, -0.3313, 0.5), (0.5, -0.4187, -0.0813)])
BARS_YUV = BARS_RGB @ BT601.T + (0, 128, 128)


def is_compressed(frame):
    return bool(frame[8] & 0x40)


def frames_in(recording):
    """Of a file that `v4l2-ctl --stream-to-hdr` wrote."""
    data, frames = recording.read_bytes(), []
    while data:
        end = 8 + int.from_bytes(data[4:8], "big")
        frames.append(data[8:end])
        data = data[end:]
    return frames


def decode(frame, width, height):
    """Rows of pixels of Y, U and V."""
    decoder, = glob.glob("/usr/lib/*/libv4lconvert0/ov511-decomp")
    request = struct.pack("4i", width, height, 0, len(frame)) + frame
    samples = numpy.frombuffer(subprocess.run([decoder], input=request, capture_output=True).stdout,
                               numpy.uint8, width * height * 3 // 2, offset=4).astype(float)
    luma = samples[:width * height].reshape(height, width)
    chroma = samples[width * height:].reshape(2, height // 2, width // 2).repeat(2, 1).repeat(2, 2)
    return numpy.dstack([luma, *chroma])


def bars_of(picture, scene_width=None, left=0):
    """The pixels down the middle of each colour bar. The picture may be a window on a wider scene.
    The top and bottom 8 rows are left out, since libv4l damages them at 160x120."""
    bar = (scene_width or picture.shape[1]) / 8
    middles = [round(bar * (index + 0.5)) - left for index in range(8)]
    return numpy.array([picture[8:-8, middle - 1:middle + 1].reshape(-1, 3) for middle in middles])


def worst_error(bars, expected=BARS_YUV):
    return abs(bars - expected[:, None]).max()
