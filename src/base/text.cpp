#include "base/text.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <memory>
#include <utility>

#include <iconv.h>

#include "base/error.hpp"
#include "base/faults.hpp"
#include "base/format.hpp"

namespace dyntrade {
namespace {

using namespace std::string_view_literals;

struct Signature {
  std::string_view start;
  std::string_view meaning;
};

/// In blocks whose counts fit in a byte, which the compiler can then take many at a time.
int count_line_ends(std::string_view text) {
  constexpr std::size_t block = 128;
  int count = 0;
  for (; text.size() >= block; text.remove_prefix(block)) {
    std::uint8_t in_block = 0;
    for (std::size_t k = 0; k < block; ++k) in_block += text[k] == '\n' ? 1 : 0;
    count += in_block;
  }
  return count + static_cast<int>(std::ranges::count(text, '\n'));
}

int line_at(std::string_view text, std::size_t offset) {
  const std::string_view before = text.substr(0, offset);
  return 1 + static_cast<int>(std::max(std::ranges::count(before, '\n'), std::ranges::count(before, '\r')));
}

void refuse_binary_formats(std::string_view bytes, const std::string& place) {
  static constexpr std::array<Signature, 6> formats{{{"PK\x03\x04", "an Excel workbook or a zip archive"},
                                                     {"\xD0\xCF\x11\xE0", "an Excel workbook"},
                                                     {"\x1F\x8B", "compressed with gzip"},
                                                     {"<stata_dta>", "a Stata data file"},
                                                     {"\x89HDF", "an HDF5 file"},
                                                     {"{\\rtf", "a rich-text document"}}};
  for (const auto& [start, meaning] : formats) {
    if (bytes.starts_with(start))
      throw InputError(fmt::format("{}: this is {}; save it as plain text", place, meaning));
  }
}

/// From the byte-order mark or, where it is absent, from the zero bytes that ASCII has in UTF-16.
std::string_view wide_encoding(std::string_view bytes) {
  static constexpr std::array<Signature, 4> marks{{{"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                                   {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                                   {"\xFF\xFE", "UTF-16LE"},
                                                   {"\xFE\xFF", "UTF-16BE"}}};
  for (const auto& [start, meaning] : marks) {
    if (bytes.starts_with(start)) return meaning;
  }
  const std::size_t sample = std::min<std::size_t>(bytes.size(), 4096);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < sample; ++i) zeros[i % 2] += bytes[i] == '\0' ? 1 : 0;
  if (4 * zeros[1] > sample && zeros[0] < zeros[1] / 4) return "UTF-16LE";
  if (4 * zeros[0] > sample && zeros[1] < zeros[0] / 4) return "UTF-16BE";
  return {};
}

struct Conversion {
  std::string text;
  /// Whether it reached the end; if not, `text` stops at the first byte that has no meaning.
  bool whole = true;
};

Conversion to_utf8(std::string_view bytes, const std::string& encoding, const std::string& place) {
  iconv_t opened = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(opened) == -1) {
    throw InputError(fmt::format("{}: unknown encoding {}; use a name that 'iconv -l' lists, such as windows-1250",
                                 place, in_quotes(encoding)));
  }
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);
  Conversion result;
  char* in = const_cast<char*>(bytes.data());
  std::size_t in_left = bytes.size();
  std::array<char, 1 << 14> buffer{};
  while (in_left > 0 && result.whole) {
    char* out = buffer.data();
    std::size_t out_left = buffer.size();
    result.whole = iconv(opened, &in, &in_left, &out, &out_left) != static_cast<std::size_t>(-1) || errno == E2BIG;
    result.text.append(buffer.data(), out);
  }
  return result;
}

std::string convert_stated(std::string_view bytes, const std::string& encoding, const std::string& place,
                           int lines_before) {
  Conversion converted = to_utf8(bytes, encoding, place);
  if (converted.whole) return std::move(converted.text);
  throw InputError(fmt::format("{}:{}: this is not valid {} text; save the file as UTF-8", place,
                               lines_before + line_at(converted.text, converted.text.size()), encoding));
}

/// The length of the longest start of `bytes` that is valid UTF-8.
std::size_t valid_utf8_length(std::string_view bytes) {
  std::size_t at = 0;
  while (at < bytes.size()) {
    if (std::array<std::uint64_t, 4> words{}; at + sizeof words <= bytes.size()) {
      std::memcpy(words.data(), &bytes[at], sizeof words);
      const bool is_ascii = ((words[0] | words[1] | words[2] | words[3]) & 0x8080808080808080) == 0;
      if (is_ascii) {
        at += sizeof words;
        continue;
      }
    }
    const auto lead = static_cast<unsigned char>(bytes[at]);
    if (lead < 0x80) {
      ++at;
      continue;
    }
    const std::size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
    if (lead < 0xC2 || lead > 0xF4 || at + length > bytes.size()) return at;
    std::uint32_t code = lead & (0x7F >> length);
    for (std::size_t k = 1; k < length; ++k) {
      if ((bytes[at + k] & 0xC0) != 0x80) return at;
      code = code << 6 | (bytes[at + k] & 0x3F);
    }
    const bool overlong = (length == 3 && code < 0x800) || (length == 4 && code < 0x10000);
    if (overlong || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF)) return at;
    at += length;
  }
  return at;
}

/// Keeps what is valid UTF-8, since a file may have been pasted together from both kinds.
std::string mend_with_windows_1252(std::string_view bytes) {
  static const std::array<std::string, 128> letters = [] {
    std::array<std::string, 128> upper_half;
    for (std::size_t k = 0; k < upper_half.size(); ++k) {
      const Conversion letter = to_utf8(std::string(1, static_cast<char>(0x80 + k)), "WINDOWS-1252", "iconv");
      upper_half[k] = letter.whole ? letter.text : "?";
    }
    return upper_half;
  }();
  std::string text;
  while (true) {
    const std::size_t valid = valid_utf8_length(bytes);
    text += bytes.substr(0, valid);
    if (valid == bytes.size()) return text;
    text += letters[static_cast<unsigned char>(bytes[valid]) - 0x80];
    bytes.remove_prefix(valid + 1);
  }
}

void unify_line_ends(std::string& text) {
  if (text.find('\r') == std::string::npos) return;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool carriage_return = text[i] == '\r';
    text[kept++] = carriage_return ? '\n' : text[i];
    if (!carriage_return) continue;
    // Python on Windows can write "\r\r\n".
    if (text.compare(i + 1, 2, "\r\n") == 0) ++i;
    if (text.compare(i + 1, 1, "\n") == 0) ++i;
  }
  text.resize(kept);
}

std::string with_case(std::string_view text, char from, char to) {
  std::string result(text);
  for (char& letter : result) {
    if (letter >= from && letter < from + 26) letter = static_cast<char>(letter - from + to);
  }
  return result;
}

}  // namespace

std::string read_bytes(const std::filesystem::path& file, std::size_t most_bytes) {
  const auto unreadable = [&] {
    return InputError(fmt::format("{}: cannot read it ({}); check the path", file.string(), std::strerror(errno)));
  };
  const auto too_long = [&](const std::string& size) {
    return InputError(fmt::format("{}: it has {} and the limit is {} MiB; keep only the rows and columns needed",
                                  file.string(), size, most_bytes >> 20));
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> stream(std::fopen(file.c_str(), "rb"), std::fclose);
  if (!stream) throw unreadable();
  std::string bytes;
  std::error_code no_size;
  const std::uintmax_t size = std::filesystem::file_size(file, no_size);
  if (!no_size && size > most_bytes) throw too_long(fmt::format("{:.1f} MiB", static_cast<double>(size) / (1 << 20)));
  if (!no_size) bytes.reserve(size);
  std::array<char, 1 << 16> buffer{};
  while (const std::size_t got = std::fread(buffer.data(), 1, buffer.size(), stream.get())) {
    // A pipe has no size to ask for.
    if (bytes.size() + got > most_bytes) throw too_long("no end in sight");
    bytes.append(buffer.data(), got);
  }
  if (std::ferror(stream.get()) != 0) throw unreadable();
  return bytes;
}

DecodedText decode_text(std::string bytes, const std::string& place, const std::string& encoding) {
  TextDecoder decoder(place, encoding);
  std::string text = decoder.take_lines(bytes, true);
  return {std::move(text), decoder.guessed_from_line()};
}

std::size_t TextDecoder::length_of_whole_lines(std::string_view bytes) const {
  const std::size_t unit = wide_.empty() ? 1 : wide_.starts_with("UTF-16") ? 2 : 4;
  for (const char line_end : {'\n', '\r'}) {
    std::string wanted(unit, '\0');
    (wide_.ends_with("BE") ? wanted.back() : wanted.front()) = line_end;
    // A carriage return near the end may be the first part of a longer line end.
    const std::size_t spared = line_end == '\r' ? 2 * unit : 0;
    for (std::size_t end = bytes.size() / unit * unit; end >= unit + spared; end -= unit) {
      if (bytes.substr(end - spared - unit, unit) == wanted) return end - spared;
    }
  }
  return 0;
}

std::string TextDecoder::in_utf8(std::string bytes) {
  if (!wide_.empty()) return convert_stated(bytes, wide_, place_, lines_taken_);
  const std::size_t valid = valid_utf8_length(bytes);
  if (valid == bytes.size() && !is_surely_in_encoding_) return bytes;
  has_used_encoding_ = !encoding_.empty();
  if (has_used_encoding_) return convert_stated(bytes, encoding_, place_, lines_taken_);
  if (guessed_from_line_ == 0) guessed_from_line_ = lines_taken_ + line_at(bytes, valid);
  return mend_with_windows_1252(bytes);
}

std::string TextDecoder::take_lines(std::string& bytes, bool at_end) {
  if (lines_taken_ == 0) {
    refuse_binary_formats(bytes, place_);
    wide_ = wide_encoding(bytes);
  }
  std::string rest = at_end ? "" : bytes.substr(length_of_whole_lines(bytes));
  bytes.resize(bytes.size() - rest.size());
  std::string text = in_utf8(std::exchange(bytes, std::move(rest)));
  std::size_t start = 0;
  while (lines_taken_ == 0 && text.compare(start, 3, "\xEF\xBB\xBF") == 0) start += 3;
  text.erase(0, start);
  if (text.ends_with('\x1A')) text.pop_back();  // The end-of-file mark of DOS.
  unify_line_ends(text);
  if (const std::size_t zero = text.find('\0'); zero != std::string::npos) {
    throw InputError(fmt::format("{}:{}: a zero byte, so the file is damaged or not text; save it again as UTF-8 text",
                                 place_, lines_taken_ + line_at(text, zero)));
  }
  constexpr int most_lines = 2'000'000'000;
  if (!at_end) lines_taken_ += count_line_ends(text);
  if (lines_taken_ > most_lines) throw InputError(place_ + ": it has over two billion lines; keep only those needed");
  return text;
}

bool is_digits(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, [](char letter) { return letter >= '0' && letter <= '9'; });
}

std::string_view plain_number(std::string_view text) {
  std::string_view digits = text;
  if (digits.ends_with(".0") || digits.ends_with(",0")) digits.remove_suffix(2);
  return is_digits(digits) ? digits.substr(std::min(digits.find_first_not_of('0'), digits.size() - 1)) : text;
}

std::string_view trimmed(std::string_view text) {
  static constexpr std::array spaces{
      " "sv, "\t"sv, "\n"sv, "\xC2\xA0"sv, "\xE2\x80\x8B"sv, "\xE2\x80\xAF"sv, "\xE3\x80\x80"sv, "\xEF\xBB\xBF"sv};
  const auto plain = [](char letter) { return letter > ' ' && letter < 0x7F; };
  while (!text.empty() && !(plain(text.front()) && plain(text.back()))) {
    const std::size_t before = text.size();
    for (const std::string_view space : spaces) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
    if (text.size() == before) break;
  }
  return text;
}

std::string lower_case(std::string_view text) { return with_case(text, 'A', 'a'); }

std::string upper_case(std::string_view text) { return with_case(text, 'a', 'A'); }

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts(1);
  for (const char letter : text) {
    if (letter == separator) {
      parts.emplace_back();
    } else {
      parts.back() += letter;
    }
  }
  return parts;
}

}  // namespace dyntrade
