#pragma once

#include <string>

namespace dyntrade {

/// Throws InputError for text that toml++ 3.3 must not see: it recurses without a bound on dotted keys, and its
/// behaviour is undefined on dates cut short, on some unmatched brackets and on most letters outside quotes that are
/// not ASCII. No valid scenario has any of these. Returns text with the same meaning and lines, for toml++.
std::string screen_toml(const std::string& text, const std::string& name);

/// The InputError for a line of `text`, with the mend that is likeliest for it.
[[noreturn]] void refuse_toml_line(const std::string& text, const std::string& name, std::size_t line,
                                   const std::string& why);

}  // namespace dyntrade
