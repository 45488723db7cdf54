"""Pictures and videos as people bring them, held against what Pillow makes of the same files."""

import itertools
import json
import os
import re
import shlex
import struct

import numpy as np
import pytest
from PIL import Image, ImageCms, ImageDraw, ImageOps, PngImagePlugin

from control_client import controlled
from program import ovcam
from test_scene_files import encoded, ffmpeg, refusal, sample, watch

VGA = (640, 480)
TEAL = (0, 128, 128)


@pytest.fixture(scope="module")
def show(tmp_path_factory):
    """Gives the scene of a file as RGB. One server draws them all."""
    with controlled(options=["--scene-folder", tmp_path_factory.getbasetemp()]) as server:
        def scene(path=None, **keys):
            server.api.post({"scene": {"source": str(path or "solid"), **keys}})
            picture = server.api.picture("scene")
            assert server.api.state()["scene"]["failure"] is None
            return picture
        yield scene


def viewed(picture, fit="cover"):
    picture = ImageOps.exif_transpose(picture).convert("RGBA")
    flat = Image.alpha_composite(Image.new("RGBA", picture.size, TEAL), picture)
    fitted = ImageOps.fit(flat, VGA) if fit == "cover" else ImageOps.pad(flat, VGA, color=TEAL)
    return np.asarray(fitted.convert("RGB"), int)


def assert_alike(seen, wanted, tolerance=2.5):
    assert np.abs(seen - wanted).mean() < tolerance


def with_hole(picture):
    """Its hidden pixels keep their colours."""
    alpha = Image.linear_gradient("L").resize(picture.size)
    ImageDraw.Draw(alpha).ellipse((60, 40, 140, 110), fill=0)
    picture.putalpha(alpha)
    return picture


def check(path, status=0):
    scenario = path.with_name("case.json")
    scenario.write_text(json.dumps({"scene": path.name}))
    return ovcam("check", scenario, status=status).stderr


@pytest.mark.parametrize("kind, mode, options", [
    ("WEBP", "RGB", {}), ("WEBP", "RGBA", {"lossless": True, "exact": True}),
    ("WEBP", "RGBA", {"quality": 95}), ("GIF", "P", {"transparency": 3}), ("BMP", "P", {}),
    ("TIFF", "RGB", {"compression": "jpeg"}), ("TIFF", "RGBA", {"compression": "tiff_lzw"}),
    ("TIFF", "LA", {}), ("TIFF", "CMYK", {}), ("TIFF", "1", {"compression": "group4"}),
    ("TIFF", "YCbCr", {"compression": "jpeg"})])
def test_a_still_shows_whatever_its_name(show, tmp_path, kind, mode, options):
    picture = with_hole(sample()) if mode.endswith("A") else sample()
    path = tmp_path / "download.jpg"
    picture = picture.quantize(8) if mode == "P" else picture.convert(mode, dither=Image.NONE)
    picture.save(path, kind, **options)
    assert_alike(show(path, background="teal"), viewed(Image.open(path)))


def test_a_bmp_has_its_transparency(show, tmp_path):
    picture = with_hole(sample())
    picture.save(tmp_path / "a.png")
    ffmpeg("-i", tmp_path / "a.png", tmp_path / "a.bmp")
    assert_alike(show(tmp_path / "a.bmp", background="teal"), viewed(picture))


@pytest.mark.parametrize("kind, orientation", [
    ("PNG", 6), ("WEBP", 8), *(("TIFF", number) for number in range(2, 9))])
def test_a_still_is_turned_upright(show, tmp_path, kind, orientation):
    picture = sample()
    picture.getexif()[0x112] = orientation
    options = {"tiffinfo": {0x112: orientation}} if kind == "TIFF" else {"exif": picture.getexif()}
    sample().save(tmp_path / "a", kind, **options)
    picture.info["exif"] = picture.getexif().tobytes()
    assert_alike(show(tmp_path / "a", fit="contain", background="teal"), viewed(picture, "contain"))


@pytest.mark.parametrize("kind", ["WEBP", "GIF"])
def test_a_still_is_not_held_to_the_limit_for_video(show, tmp_path, kind):
    Image.new("P", (4000, 2400), (200, 100, 0)).save(tmp_path / "a", kind, method=0)
    assert_alike(show(tmp_path / "a"), np.array([200, 100, 0]))


@pytest.mark.parametrize("name", ["a.png", "a.y4m", "a.mkv", "a.gif", "folder"])
@pytest.mark.parametrize("size", [(120, 120), (200, 50)])
def test_contain_shows_all_of_it_between_bars(show, tmp_path, name, size):
    picture = ImageOps.expand(sample(size[0] - 16, size[1] - 16), 8, "white")
    (tmp_path / "folder").mkdir()
    picture.save(tmp_path / "a.png")
    picture.save(tmp_path / "folder/1.webp", lossless=True)
    picture.save(tmp_path / "a.gif", save_all=True, append_images=[sample(*size)])
    if name in ("a.y4m", "a.mkv"):
        codec = ["-c:v", "ffv1"] * (name == "a.mkv")
        ffmpeg("-i", tmp_path / "a.png", "-pix_fmt", "yuv444p", *codec, tmp_path / name)
    seen = show(tmp_path / name, fit="contain", background="teal")
    assert_alike(seen, viewed(picture, "contain"), 3)
    assert_alike(seen[0, 0], np.array(TEAL))


@pytest.mark.parametrize("kind", ["bmp", "gif", "tiff"])
def test_a_plain_still_keeps_the_bytes_that_it_had_as_a_video(show, tmp_path, kind):
    sample(333, 201).save(tmp_path / f"a.{kind}")
    ffmpeg("-i", tmp_path / f"a.{kind}", "-c:v", "ffv1", "-pix_fmt", "bgr0", tmp_path / "a.mkv")
    assert np.array_equal(show(tmp_path / f"a.{kind}", rate=5), show(tmp_path / "a.mkv"))


def test_fit_is_checked_and_printed(tmp_path):
    sample().save(tmp_path / "a.png")
    (tmp_path / "s.yaml").write_text("scene: {source: a.png, fit: Contain}")
    assert json.loads(ovcam("check", "--print", tmp_path / "s.yaml").stdout)["scene"] == {
        "source": "a.png", "fit": "contain"}
    (tmp_path / "s.yaml").write_text("scene: {source: a.png, fit: stretch}")
    assert "cover or contain" in ovcam("check", tmp_path / "s.yaml", status=2).stderr


@pytest.mark.parametrize("kind, place", [
    ("GIF", "source"), ("PNG", "source"), ("WEBP", "source"), ("GIF", "layer")])
def test_an_animation_keeps_its_timing_and_its_transparency(tmp_path, kind, place):
    pictures = [Image.new("RGBA", (64, 48), (level,) * 3) for level in (40, 120, 200)]
    for picture in pictures:
        picture.paste((255, 255, 255, 0), (0, 0, 16, 48))
    pictures[0].save(tmp_path / "a", kind, save_all=True, append_images=pictures[1:],
                     duration=[200, 130, 670], lossless=True, disposal=2 if kind == "GIF" else 0)
    scene = {"source": "a", "background": "#505050"} if place == "source" else {
        "source": "solid", "color": "#505050", "layers": [{"picture": "a", "width": 640}]}
    (tmp_path / "s.json").write_text(json.dumps({"scene": scene}))
    frames = [y for y, _, _ in watch(tmp_path / "s.json", frames=36, compressed=True)]
    assert {round(y[:, :60].mean() / 10) for y in frames} == {8}
    runs = [(level, len(list(run))) for level, run in
            itertools.groupby(round(y[:, 100:].mean() / 10) * 10 for y in frames)]
    start = [level for level, _ in runs].index(40, 1)
    assert runs[start:start + 3] == [(40, 3), (120, 2), (200, 10)]  # at 15 frames a second


@pytest.mark.parametrize("name, codec", [("a.mov", "qtrle"), ("a.webm", "libvpx")])
def test_a_video_has_its_transparency(show, tmp_path, name, codec):
    picture = with_hole(sample())
    picture.save(tmp_path / "a.png")
    ffmpeg("-i", tmp_path / "a.png", "-c:v", codec, "-auto-alt-ref", 0, tmp_path / name)
    assert_alike(show(tmp_path / name, background="teal"), viewed(picture), 4)


@pytest.mark.parametrize("transfer", ["arib-std-b67", "smpte2084"])
def test_hdr_video_is_tone_mapped(show, tmp_path, transfer):
    picture = sample()
    picture.save(tmp_path / "a.png")
    ffmpeg("-i", tmp_path / "a.png", "-vf",
           f"zscale=tin=iec61966-2-1:pin=709:t={transfer}:p=2020:m=2020_ncl:r=tv:npl=203,"
           "format=yuv444p10", "-c:v", "ffv1", "-color_trc", transfer, "-color_primaries", "bt2020",
           "-colorspace", "bt2020nc", tmp_path / "a.mkv")
    assert_alike(show(tmp_path / "a.mkv"), viewed(picture), 4)

    lacking = tmp_path / "ffmpeg"
    lacking.write_text('#!/bin/sh\ncase "$*" in *zscale*) exit 1;; esac\n'
                       f'PATH={shlex.quote(os.environ["PATH"])} exec ffmpeg "$@"\n')
    lacking.chmod(0o755)
    (tmp_path / "s.yaml").write_text("scene: a.mkv")
    assert "HDR" in ovcam("check", tmp_path / "s.yaml", env={"PATH": str(tmp_path)}).stderr


def test_colours_that_are_not_srgb_are_reported(tmp_path):
    srgb = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    red = struct.unpack_from(">I", srgb, srgb.index(b"rXYZ") + 4)[0] + 8
    wide = srgb[:red] + struct.pack(">i", round(0.515 * 65536)) + srgb[red + 4:]  # Display P3's
    path = tmp_path / "a"
    for kind in ("JPEG", "PNG", "WEBP", "TIFF"):
        sample().save(path, kind, icc_profile=srgb)
        assert check(path) == ""
        sample().save(path, kind, icc_profile=wide)
        assert "colour profile is not sRGB" in check(path)
    for gamma, warning in ((45455, ""), (100000, "gamma of 1.0")):
        chunks = PngImagePlugin.PngInfo()
        chunks.add(b"gAMA", struct.pack(">I", gamma))
        sample().save(path, "PNG", pnginfo=chunks)
        assert "".join(re.findall("gamma of ...", check(path))) == warning


UNSUPPORTED = {
    "HEIC": (b"\0\0\0\x18ftypheic\0\0\0\0mif1heic", "heif-convert"),
    "AVIF": (b"\0\0\0\x14ftypavif\0\0\0\0mif1\0\0\0\x09irot\1", "heif-convert"),
    "SVG": (b'<?xml version="1.0"?>\n<svg xmlns="http://www.w3.org/2000/svg"/>', "rsvg-convert"),
    "PDF": (encoded(sample(), "PDF"), "pdftoppm"),
    "ICO": (encoded(sample(), "ICO"), "convert"),
    "PCX": (encoded(sample(), "PCX"), "convert"),
    "SGI": (encoded(sample(), "SGI"), "convert"),
    "DPX": (b"SDPX" + bytes(2048), "convert"),
    "Sun raster": (struct.pack(">8I2x", 0x59A66A95, 1, 1, 8, 2, 1, 0, 0), "convert"),
    "XPM": (b'/* XPM */\nstatic char *a[] = {"1 1 1 1", "x c red", "x"};\n', "convert"),
    "TGA": (encoded(sample(), "TGA"), "convert"),
    "16-bit BMP": (struct.pack("<2sI4xIIiiHHI20x4I52xH2x", b"BM", 126, 122, 108, 1, 1, 1, 16, 3,
                               0x0F00, 0x00F0, 0x000F, 0xF000, 0x0123), "convert"),
    "raw file": (encoded(sample(), "TIFF", tiffinfo={254: 1}), "dcraw"),
    "TIFF": (encoded(sample().convert("F"), "TIFF"), "convert"),
}


@pytest.mark.parametrize("name", UNSUPPORTED)
def test_another_format_is_named_with_a_command_that_converts_it(tmp_path, name):
    content, program = UNSUPPORTED[name]
    path = tmp_path / f"my $photo.{'tga' if name == 'TGA' else 'dat'}"
    path.write_bytes(content)
    line = refusal(path)
    words = shlex.split(line.split("`")[1])
    assert name in line and words[0] == program
    assert any(word.removesuffix("[0]") == str(path) for word in words)


@pytest.mark.parametrize("kind", ["WEBP", "TIFF", "GIF", "BMP"])
def test_a_still_that_is_cut_short_is_refused(tmp_path, kind):
    whole = encoded(sample(), kind)
    (tmp_path / "a").write_bytes(whole[:len(whole) * 2 // 3])
    assert "cut short" in refusal(tmp_path / "a")


# A stream for broadcast, or with no container, may stop anywhere. It plays, with a warning.
CONTAINERS = {"avi": 2, "flv": 2, "ogv": 2, "wmv": 2, "ivf": 2, "mxf": 2, "mp4": 2, "gif": 2,
              "apng": 2, "ts": 0, "mpg": 0, "nut": 0, "m2v": 0}


@pytest.fixture(scope="module")
def videos(tmp_path_factory):
    folder = tmp_path_factory.mktemp("videos")
    options = {"mp4": ["-movflags", "faststart", "-c:v", "mpeg4"],
               "ivf": ["-c:v", "libvpx", "-deadline", "realtime"]}
    ffmpeg("-f", "lavfi", "-i", "testsrc2=s=96x64:d=1", *itertools.chain.from_iterable(
        [*options.get(ending, []), folder / f"a.{ending}"] for ending in CONTAINERS))
    return folder


@pytest.mark.parametrize("ending", CONTAINERS)
def test_a_video_that_is_cut_short_is_refused_or_reported(videos, ending):
    path = videos / f"a.{ending}"
    assert check(path) == ""
    os.truncate(path, path.stat().st_size * 3 // 4 | 1)
    assert "cut short" in check(path, CONTAINERS[ending])
