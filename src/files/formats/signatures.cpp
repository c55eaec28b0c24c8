#include <algorithm>
#include <array>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/text.hpp"
#include "files/formats/formats.hpp"

namespace dyntrade::formats {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view save_it = "save it as CSV, .xlsx or .dta",
                           unpack_it = "unpack it, or pack it as .zip or .gz";

[[noreturn]] void refuse_format(const std::string& name, std::string_view format, std::string_view mend) {
  throw InputError(fmt::format("{}: this is {}, which dyntrade does not read; {}", name, format, mend));
}

/// Before version 13, a file starts with its format's number, its byte order and the number 1.
bool is_old_stata(std::string_view start) {
  return start.size() > 3 && start[0] >= 104 && start[0] <= 115 && (start[1] == 1 || start[1] == 2) && start[2] == 1;
}

}  // namespace

Format format_of(std::string_view start, const std::string& name) {
  if (start.starts_with("\x1F\x8B")) return Format::gzip;
  if (start.starts_with("PK\x03\x04") || start.starts_with("PK\x05\x06")) return Format::zip;
  if (start.starts_with("<stata_dta>") || is_old_stata(start)) return Format::stata;
  struct Other {
    std::string_view signature, format, mend = save_it;
    std::size_t offset = 0;
  };
  static constexpr std::array others{
      Other{"\xD0\xCF\x11\xE0", "an Excel workbook in the old .xls format, or one with a password"},
      Other{"PAR1\x15", "a Parquet file"},
      Other{"ARROW1\0"sv, "a Feather file"},
      Other{"RDX2\n", "an R data file"},
      Other{"RDX3\n", "an R data file"},
      Other{"X\n\0\0"sv, "an R data file"},
      Other{"$FL2", "an SPSS file"},
      Other{"$FL3", "an SPSS file"},
      Other{"\xC2\xEA\x81\x60", "a SAS file", save_it, 12},
      Other{"MATLAB 5.0 MAT", "a MATLAB file"},
      Other{"MATLAB 7.3 MAT", "a MATLAB file"},
      Other{"\x89HDF", "an HDF5 file"},
      Other{"\x80\x04\x95", "a Python pickle"},
      Other{"\x80\x05\x95", "a Python pickle"},
      Other{"SQLite format 3\0"sv, "an SQLite database"},
      Other{"%PDF-", "a PDF document"},
      Other{"{\"", "JSON"},
      Other{"[{", "JSON"},
      Other{"<?xml", "XML"},
      Other{"7z\xBC\xAF", "a 7-Zip archive", unpack_it},
      Other{"Rar!\x1A", "a RAR archive", unpack_it},
      Other{"1AY&SY", "a file compressed with bzip2", unpack_it, 4},
      Other{"\xFD\x37zXZ", "a file compressed with xz", unpack_it},
      Other{"\x28\xB5\x2F\xFD", "a file compressed with Zstandard", unpack_it},
      Other{"ustar\0"sv, "a tar archive", unpack_it, 257},
      Other{"ustar  \0"sv, "a tar archive", unpack_it, 257}};
  for (const auto& [signature, format, mend, offset] : others) {
    if (start.size() > offset && start.substr(offset).starts_with(signature)) refuse_format(name, format, mend);
  }
  const std::string lower = lower_case(trimmed(start));
  if (lower.starts_with("<!doctype html") || lower.starts_with("<html"))
    refuse_format(name, "a web page", "the download probably failed, so try it again");
  return Format::text;
}

bool is_workbook(const std::vector<ZipMember>& members, const std::string& name) {
  const auto has = [&](std::string_view member) { return std::ranges::count(members, member, &ZipMember::path) > 0; };
  if (has("xl/workbook.bin")) refuse_format(name, "an Excel workbook in the binary .xlsb format", save_it);
  if (has("content.xml") && has("mimetype")) refuse_format(name, "an OpenDocument file", save_it);
  return has("xl/workbook.xml");
}

void refuse_for_lack_of(std::string_view library, std::string_view format, const std::string& name) {
  throw InputError(fmt::format(
      "{0}: this is {1}, and dyntrade was built without {2}; give the table as CSV, or install {2} and build again",
      name, format, library));
}

}  // namespace dyntrade::formats
