#include "files/temporary_tables.hpp"

namespace dyntrade {
namespace {

thread_local std::string temporary_prefix;

}  // namespace

void use_temporary_prefix(std::string prefix) { temporary_prefix = std::move(prefix); }

std::string without_temporary_folders(std::string text) {
  if (temporary_prefix.empty()) return text;
  for (std::size_t at = 0; (at = text.find(temporary_prefix, at)) != text.npos;) {
    const std::size_t slash = text.find('/', at + temporary_prefix.size());
    if (slash == text.npos) break;
    text.erase(at, slash + 1 - at);
  }
  return text;
}

}  // namespace dyntrade
