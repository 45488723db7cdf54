// The bit fields of the OV511+'s registers, by their names in the datasheet's section 5.
#pragma once

#include "emulator/core/register_map.hpp"

namespace ovcam::emulator::ov511::field {

// Camera interface
inline constexpr BitField dlym{0x10, "DLYM", 1, 0};
inline constexpr BitField pem{0x11, "PEM", 0, 0};
inline constexpr BitField pxcnt{0x12, "PXCNT", 6, 0};
inline constexpr BitField lncnt{0x13, "LNCNT", 6, 0};
inline constexpr BitField pxdv{0x14, "PXDV", 1, 0};
inline constexpr BitField lndv{0x15, "LNDV", 1, 0};
inline constexpr BitField m400{0x16, "M400", 0, 0};
inline constexpr BitField lstr{0x17, "LSTR", 0, 0};
inline constexpr BitField m420{0x18, "M420", 1, 1};
inline constexpr BitField yfir{0x18, "YFIR", 0, 0};

// Its shadow for the snapshot
inline constexpr BitField spdly{0x19, "SPDLY", 7, 0};
inline constexpr BitField snpx{0x1a, "SNPX", 6, 0};
inline constexpr BitField snln{0x1b, "SNLN", 6, 0};
inline constexpr BitField snpd{0x1c, "SNPD", 1, 0};
inline constexpr BitField snld{0x1d, "SNLD", 1, 0};
inline constexpr BitField sn400{0x1e, "SN400", 0, 0};
inline constexpr BitField snalstr{0x1f, "SNALSTR", 2, 2};
inline constexpr BitField sn420{0x1f, "SN420", 1, 1};
inline constexpr BitField snyfir{0x1f, "SNYFIR", 0, 0};

// DRAM interface
inline constexpr BitField enfc{0x20, "ENFC", 0, 0};
inline constexpr BitField arcp{0x21, "ARCP", 0, 0};
inline constexpr BitField mrc{0x22, "MRC", 3, 0};
inline constexpr BitField rfc{0x23, "RFC", 5, 0};

// ISO FIFO
inline constexpr BitField pksz{0x30, "PKSZ", 4, 0};
inline constexpr BitField nzpk{0x31, "NZPK", 3, 3};
inline constexpr BitField enpkno{0x31, "ENPKNO", 1, 1};
inline constexpr BitField ence{0x31, "ENCE", 0, 0};

// PIO
inline constexpr BitField enpio{0x38, "ENPIO", 7, 7, Access::write_only};
inline constexpr BitField piorw{0x38, "PIORW", 6, 6, Access::write_only};
inline constexpr BitField padd{0x38, "PADD", 5, 0, Access::write_only};
inline constexpr BitField pdata{0x39, "PDATA", 7, 0};
inline constexpr BitField entp{0x3e, "ENTP", 3, 3, Access::write_only};
inline constexpr BitField tps{0x3e, "TPS", 2, 0, Access::write_only};

// SCCB
inline constexpr BitField tmout{0x40, "TMOUT", 2, 2, Access::read_only};
inline constexpr BitField noack{0x40, "NOACK", 1, 1, Access::read_only};
inline constexpr BitField idle{0x40, "IDLE", 0, 0, Access::read_only};
inline constexpr BitField enabort{0x40, "ENABORT", 4, 4, Access::command};
inline constexpr BitField type{0x40, "TYPE", 2, 1, Access::command};
inline constexpr BitField startsccb{0x40, "STARTSCCB", 0, 0, Access::command};
inline constexpr BitField sid{0x41, "SID", 7, 0};
inline constexpr BitField swa{0x42, "SWA", 7, 0};
inline constexpr BitField sma{0x43, "SMA", 7, 0};
inline constexpr BitField sra{0x44, "SRA", 7, 0};
inline constexpr BitField sio_0{0x45, "SIO-0", 7, 0};
inline constexpr BitField psc{0x46, "PSC", 7, 0};
inline constexpr BitField tmo{0x47, "TMO", 4, 0};
inline constexpr BitField spa{0x48, "SPA", 7, 0, Access::write_only};
inline constexpr BitField spd{0x49, "SPD", 7, 0, Access::write_only};

// System control. The datasheet numbers the bits of RST and SNAP; the suffixes are ours.
inline constexpr BitField rst_registers{0x50, "RST_REGISTERS", 6, 6};
inline constexpr BitField rst_camera{0x50, "RST_CAMERA", 5, 5};
inline constexpr BitField rst_dram{0x50, "RST_DRAM", 4, 4};
inline constexpr BitField rst_omnice{0x50, "RST_OMNICE", 3, 3};
inline constexpr BitField rst_fifo{0x50, "RST_FIFO", 2, 2};
inline constexpr BitField rst_sccb{0x50, "RST_SCCB", 1, 1};
inline constexpr BitField rst_flush{0x50, "RST_FLUSH", 0, 0};
inline constexpr BitField clkdiv{0x51, "CLKDIV", 4, 0};
inline constexpr BitField snap_status{0x52, "SNAP_STATUS", 3, 3, Access::read_only};
inline constexpr BitField snap_software{0x52, "SNAP_SOFTWARE", 2, 2};
inline constexpr BitField snap_release{0x52, "SNAP_RELEASE", 1, 1};
inline constexpr BitField snap_hardware{0x52, "SNAP_HARDWARE", 0, 0};
inline constexpr BitField en_sys{0x53, "EN_SYS", 0, 0, Access::write_only};
inline constexpr BitField pwck{0x54, "PWCK", 1, 0};
inline constexpr BitField ledctl{0x55, "LEDCTL", 0, 0};
inline constexpr BitField usr{0x5e, "USR", 7, 0};
inline constexpr BitField cid{0x5f, "CID", 7, 0, Access::read_only};

// OmniCE
inline constexpr BitField prh_y{0x70, "PRH_Y", 5, 0};
inline constexpr BitField prh_uv{0x71, "PRH_UV", 5, 0};
inline constexpr BitField prv_y{0x72, "PRV_Y", 7, 0};
inline constexpr BitField prv_uv{0x73, "PRV_UV", 7, 0};
inline constexpr BitField qth_y{0x74, "QTH_Y", 7, 0};
inline constexpr BitField qth_uv{0x75, "QTH_UV", 7, 0};
inline constexpr BitField qtv_y{0x76, "QTV_Y", 7, 0};
inline constexpr BitField qtv_uv{0x77, "QTV_UV", 7, 0};
inline constexpr BitField uv_en{0x78, "UV_EN", 2, 2};
inline constexpr BitField y_en{0x78, "Y_EN", 1, 1};
inline constexpr BitField ce_en{0x78, "CE_EN", 0, 0};
inline constexpr BitField lten_uv{0x79, "LTEN_UV", 1, 1};
inline constexpr BitField lten_y{0x79, "LTEN_Y", 0, 0};
inline constexpr BitField lt_y{0x80, "LT_Y", 7, 0};
inline constexpr BitField lt_uv{0xa0, "LT_UV", 7, 0};

/// The addresses that LT_Y and LT_UV each take.
inline constexpr int table_length = 32;

[[nodiscard]] constexpr bool is_table(unsigned address) {
  return address >= lt_y.address && address < lt_uv.address + unsigned{table_length};
}

}  // namespace ovcam::emulator::ov511::field
