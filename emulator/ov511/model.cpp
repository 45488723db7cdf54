// The register table (datasheet, tables 11 to 17). One reset value differs from it: the SCCB
// status reads idle from power-on, since some drivers poll it before their first launch.
#include "emulator/ov511/model.hpp"

#include "emulator/ov511/fields.hpp"

namespace ovcam::emulator::ov511 {
namespace {

/// A register that consists of one field, and has its name.
Register whole(const BitField& only, std::uint8_t reset, Support support, std::string_view effect,
               int count = 1) {
  return {only.address, only.name, reset, {only}, support, effect, count};
}

std::vector<Register> plus_registers() {
  using namespace field;
  using enum Support;
  constexpr std::string_view no_predictor =
      "The datasheet has it steer a predictor. Our choice is the stream that real decoders "
      "accept, which has none.";
  // clang-format off
  return {
      whole(dlym, 0x00, modelled, "Delays the data, HREF or both by a PCLK. One alone moves the picture by a pixel and exchanges U and V."),
      whole(pem, 0x01, choice, "The PCLK edge that latches data. On the edge at which the sensor changes it, the sample before is latched."),
      whole(pxcnt, 0x27, modelled, "Width after down-sampling, as pixels / 8 - 1. Spare pixels are dropped."),
      whole(lncnt, 0x1d, modelled, "Height after down-sampling, as lines / 8 - 1. By our choice, a frame ends early if the sensor gives fewer lines."),
      whole(pxdv, 0x01, modelled, "Keeps one pixel in 1, 2, 4 or 8."),
      whole(lndv, 0x01, modelled, "Keeps one line in 1, 2, 4 or 8."),
      whole(m400, 0x01, modelled, "1 takes both buses; 0 takes the Y bus alone, as 4:0:0."),
      whole(lstr, 0x00, modelled, "Down-sampling starts at the second line (0) or the first (1)."),
      {0x18, "M420_YFIR", 0x00, {m420, yfir}, choice, "4:2:0 in place of 4:2:2, by averaging chroma over two lines. The filter averages the pixels that PXDV merges."},
      whole(spdly, 0x00, modelled, "With bit 7 set, the number of frames to let pass before the snapshot."),
      whole(snpx, 0x4f, modelled, "PXCNT for the snapshot."),
      whole(snln, 0x1d, modelled, "LNCNT for the snapshot."),
      whole(snpd, 0x00, modelled, "PXDV for the snapshot."),
      whole(snld, 0x01, modelled, "LNDV for the snapshot."),
      whole(sn400, 0x01, modelled, "M400 for the snapshot."),
      {0x1f, "SNOPT", 0x04, {snalstr, sn420, snyfir}, modelled, "LSTR, M420 and YFIR for the snapshot."},

      whole(enfc, 0x01, modelled, "Flow control, without which frames tear. By our choice the DRAM is a ring, and a frame that would overtake the reader is skipped."),
      whole(arcp, 0x01, choice, "OmniCE gets all the read cycles that it needs. When 0, MRC limits them."),
      whole(mrc, 0x01, choice, "While a frame is written and ARCP is 0, OmniCE may read MRC + 1 words for every 8 written."),
      whole(rfc, 0x1a, stored, "The emulated cells do not leak, so their refresh changes nothing."),

      whole(pksz, 0x08, modelled, "Bytes of a packet / 32, without its number."),
      {0x31, "FIFO_OPT", 0x03, {nzpk, enpkno, ence}, modelled, "NZPK sends a packet of zeros after each EOF, and ENPKNO adds the packet number. With ENCE at 0, a compressed packet that begins with 8 zeros gets a 01 among them."},

      {0x38, "PIO", 0x00, {enpio, piorw, padd}, modelled, "Runs one cycle on what is attached, which by our choice is 64 bytes of memory. The video buses are lost until ENPIO is 0 again."},
      whole(pdata, 0x00, modelled, "The data of a PIO cycle."),
      {0x3e, "BIST", 0x00, {entp, tps}, stored, "Nothing is published on what the factory's self-tests do."},

      {0x40, "SCCB_CTL", 0x01, {tmout, noack, idle, enabort, type, startsccb}, modelled, "Written, it launches or aborts a cycle. Read, it gives the status. The datasheet's reset value is 00; our choice is 01, since the bus is idle then."},
      whole(sid, 0x00, modelled, "The slave's ID in write cycles."),
      whole(swa, 0x00, modelled, "The sub-address of a 3-phase write."),
      whole(sma, 0x00, modelled, "The sub-address of a 2-phase write, which prepares a read."),
      whole(sra, 0x00, modelled, "The slave's ID in read cycles."),
      whole(sio_0, 0x00, modelled, "The byte to write, or the byte read."),
      whole(psc, 0x00, modelled, "The bus runs at 93.5 kHz / (PSC + 1). By our choice, 1 ms passes on it with each control transfer."),
      whole(tmo, 0x00, choice, "TMOUT is set if a cycle takes this many clocks. 0 turns the timer off."),
      whole(spa, 0x00, modelled, "The sub-address of the write that precedes a snapshot."),
      whole(spd, 0x00, modelled, "The data of the write that precedes a snapshot."),

      {0x50, "RST", 0x00, {rst_registers, rst_camera, rst_dram, rst_omnice, rst_fifo, rst_sccb, rst_flush}, modelled, "Bits 0 to 5 clear a block and hold it. Writing bit 6 restores every other register."},
      whole(clkdiv, 0x00, modelled, "Divides the sensor's clock, and so its frame rate, by CLKDIV + 1. By our choice the undivided clock is 27 MHz; with only its 48 MHz crystal, the datasheet's chip gives 24 MHz."),
      {0x52, "SNAP", 0x01, {snap_status, snap_software, snap_release, snap_hardware}, modelled, "A press of the button sets SNAP_STATUS, and writing 0, 1, 0 to SNAP_RELEASE clears it. The other two bits let the button take a snapshot, or take one now."},
      whole(en_sys, 0x00, modelled, "Starts the clocks and powers the sensor up."),
      whole(pwck, 0x02, modelled, "The PWCK pin runs at 24, 48, 96 or 192 kHz."),
      whole(ledctl, 0x00, modelled, "Lights the LED."),
      whole(usr, 0x00, modelled, "Eight bits for the driver's own use."),
      whole(cid, 0x00, modelled, "The custom ID pins, set by a scenario's `custom_id`."),

      whole(prh_y, 0x1f, stored, no_predictor),
      whole(prh_uv, 0x05, stored, no_predictor),
      whole(prv_y, 0x06, stored, no_predictor),
      whole(prv_uv, 0x06, stored, no_predictor),
      whole(qth_y, 0x14, stored, no_predictor),
      whole(qth_uv, 0x03, stored, no_predictor),
      whole(qtv_y, 0x04, stored, no_predictor),
      whole(qtv_uv, 0x04, stored, no_predictor),
      {0x78, "CE_CTL", 0x06, {uv_en, y_en, ce_en}, choice, "Compresses. A channel that is off is then coded as flat mid-grey; the bypass passes both."},
      {0x79, "LTEN", 0x00, {lten_uv, lten_y}, choice, "Applies a channel's table. Without it, terms are not shifted."},
      whole(lt_y, 0x00, modelled, "64 shifts for luma, low nibble first. The datasheet calls them readable; by our choice reads give the value of 0x79, which drivers report of real chips.", table_length),
      whole(lt_uv, 0x00, modelled, "64 shifts for chroma, likewise.", table_length),
  };
  // clang-format on
}

std::vector<Register> original_registers() {
  std::vector<Register> registers = plus_registers();
  std::erase_if(registers, [](const Register& entry) {
    return entry.address == field::pwck.address || entry.address == field::ledctl.address;
  });
  return registers;
}

}  // namespace

const Model& plus_model() {
  static const Model model{descriptors::ov511_plus, {"ov511+", plus_registers()}};
  return model;
}

const Model& original_model() {
  static const Model model{descriptors::ov511, {"ov511", original_registers()}};
  return model;
}

}  // namespace ovcam::emulator::ov511
