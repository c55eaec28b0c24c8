#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace dyntrade {

/// Throws InputError where the file is absent, unreadable or longer than `most_bytes`. Not collective.
std::string read_bytes(const std::filesystem::path& file, std::size_t most_bytes);

struct DecodedText {
  /// UTF-8 with "\n" line ends and no byte-order mark.
  std::string text;
  /// The first line that was not Unicode and so was taken for Windows-1252; 0 if there was none.
  int guessed_from_line = 0;
};

/// UTF-8, UTF-16 and UTF-32 are recognised; `encoding` (a name that iconv knows, or empty) is for other files.
/// Throws InputError, naming `place`, for what is not text.
DecodedText decode_text(std::string bytes, const std::string& place, const std::string& encoding = "");

/// Without the spaces around it, no-break and zero-width ones included.
std::string_view trimmed(std::string_view text);

/// These two change ASCII letters alone.
std::string lower_case(std::string_view text);
std::string upper_case(std::string_view text);

std::vector<std::string> split(std::string_view text, char separator);

}  // namespace dyntrade
