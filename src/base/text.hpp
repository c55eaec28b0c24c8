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

/// decode_text for a file that arrives in pieces.
class TextDecoder {
 public:
  /// `encoding` is used for the pieces that are not UTF-8, or for all with `is_surely_in_encoding`.
  TextDecoder(std::string place, std::string encoding, bool is_surely_in_encoding = false)
      : place_(std::move(place)), encoding_(std::move(encoding)), is_surely_in_encoding_(is_surely_in_encoding) {}

  /// Takes the whole lines out of `bytes`, or all of them at the file's end, and gives their text.
  std::string take_lines(std::string& bytes, bool at_end);
  /// As in DecodedText.
  int guessed_from_line() const { return guessed_from_line_; }
  bool has_used_encoding() const { return has_used_encoding_; }

 private:
  std::size_t length_of_whole_lines(std::string_view bytes) const;
  std::string in_utf8(std::string bytes);

  std::string place_, encoding_;
  bool is_surely_in_encoding_;
  bool has_used_encoding_ = false;
  /// UTF-16 or UTF-32 with its byte order, as the file's start shows it; otherwise empty.
  std::string wide_;
  int lines_taken_ = 0;
  int guessed_from_line_ = 0;
};

/// A whole number without leading zeros or a closing ".0", as codes are compared; any other text as it is.
std::string_view plain_number(std::string_view text);
bool is_digits(std::string_view text);

/// Without the spaces around it, no-break and zero-width ones included.
std::string_view trimmed(std::string_view text);

/// These two change ASCII letters alone.
std::string lower_case(std::string_view text);
std::string upper_case(std::string_view text);

std::vector<std::string> split(std::string_view text, char separator);

}  // namespace dyntrade
