#include <array>
#include <cmath>
#include <map>

#include "base/error.hpp"
#include "base/faults.hpp"
#include "base/format.hpp"
#include "files/formats/formats.hpp"
#include "optional_libraries.inc"

#if DYNTRADE_HAS_READSTAT
#include <readstat.h>

namespace dyntrade::formats {
namespace {

/// Stata counts time from 1960, in the unit that a display format such as %td names. Gives that letter, or 0 where the
/// number is shown as it is, as a year in %ty is.
char time_unit(std::string_view format) {
  format.remove_prefix(std::min(format.find_first_not_of("%-"), format.size()));
  if (format.starts_with('d')) return 'd';
  const bool is_time = format.size() > 1 && format[0] == 't' && format[1] != 'y' && format[1] != 'g';
  return is_time ? format[1] : '\0';
}

std::string time_text(double count, char unit) {
  constexpr double days_from_1960_to_1970 = 3653, milliseconds_in_day = 86'400'000;
  if (unit == 'd') return date_text(count - days_from_1960_to_1970);
  if (unit == 'c' || unit == 'C') return date_text(count / milliseconds_in_day - days_from_1960_to_1970);
  const double in_year = unit == 'w' ? 52 : unit == 'm' ? 12 : unit == 'q' ? 4 : unit == 'h' ? 2 : 0;
  if (in_year == 0) return fmt::format("business day {}", count);
  const double years = std::floor(count / in_year);
  return fmt::format("{}{}{}", 1960 + years, unit, std::floor(count - years * in_year) + 1);
}

class StataReader {
 public:
  StataReader(const TableFile& file, const BlockSink& sink) : name_(file.name), input_(file), cells_(sink) {}

  /// The labels of values come after the rows, so they take a pass of their own, which skips the rows. ReadStat takes
  /// a file that ends among them for a whole one. Returns the warnings.
  std::vector<std::string> read_labels() {
    const bool has_tags = bytes_at(0).starts_with("<stata_dta>");
    const std::string end = bytes_at(input_.size() - std::min<std::uint64_t>(input_.size(), sample_bytes));
    if (has_tags && end.find("</stata_dta>") == end.npos) refuse("it is cut short");
    is_format_119_ = bytes_at(0).find("<release>119<") != end.npos;
    parse([](readstat_parser_t* parser) {
      readstat_set_variable_handler(parser, [](int, readstat_variable_t* variable, const char* set, void* self) {
        return call(self, [&](StataReader& reader) { reader.add_variable(variable, set); });
      });
      readstat_set_value_label_handler(parser,
                                       [](const char* set, readstat_value_t value, const char* label, void* self) {
                                         return call(self, [&](StataReader& reader) {
                                           if (readstat_value_is_tagged_missing(value) == 0)
                                             reader.labels_[set][readstat_double_value(value)] = label;
                                         });
                                       });
    });
    std::vector<std::string> unlabelled;
    for (const Variable& variable : variables_) {
      if (variable.labels != nullptr && variable.labels->empty()) unlabelled.push_back(variable.name);
    }
    if (has_tags || unlabelled.empty()) return {};
    // The older formats have no closing tag, and a whole file may also name labels that it lacks.
    if (ended_within_field_) refuse("it is cut short");
    return {fmt::format("{}: the value labels of {} are missing, so the numbers are read; check that the file is whole",
                        name_, listed(unlabelled))};
  }

  void read_rows() {
    for (const Variable& variable : variables_) cells_.add_text(variable.name);
    parse([](readstat_parser_t* parser) {
      // Without this handler, ReadStat would not describe the variables to the next.
      readstat_set_variable_handler(
          parser, [](int, readstat_variable_t*, const char*, void*) { return int{READSTAT_HANDLER_OK}; });
      readstat_set_value_handler(parser, [](int, readstat_variable_t* variable, readstat_value_t value, void* self) {
        return call(self, [&](StataReader& reader) { reader.add_value(readstat_variable_get_index(variable), value); });
      });
    });
    cells_.end_row(1);
    cells_.flush();
  }

 private:
  using Labels = std::map<double, std::string>;
  struct Variable {
    std::string name;
    /// Null where it names none.
    const Labels* labels = nullptr;
    char time_unit = 0;
  };
  static constexpr std::size_t sample_bytes = 64;

  std::string bytes_at(std::uint64_t position) {
    std::array<char, sample_bytes> bytes{};
    input_.seek(position);
    return {bytes.data(), input_.read(bytes)};
  }

  [[noreturn]] void refuse(std::string_view reason) const {
    throw InputError(fmt::format("{}: this Stata file cannot be read ({}); download or save it again", name_, reason));
  }

  static int call(void* self, const auto& work) {
    StataReader& reader = *static_cast<StataReader*>(self);
    const bool go_on = reader.guard_.succeeds([&] { work(reader); }) && reader.cells_.is_wanted();
    return go_on ? READSTAT_HANDLER_OK : READSTAT_HANDLER_ABORT;
  }

  static readstat_off_t seek(readstat_off_t offset, readstat_io_flags_t whence, void* self) {
    RawInput& input = static_cast<StataReader*>(self)->input_;
    const std::uint64_t from = whence == READSTAT_SEEK_SET   ? 0
                               : whence == READSTAT_SEEK_CUR ? input.position()
                                                             : input.size();
    const std::uint64_t position = from + static_cast<std::uint64_t>(offset);
    if (position > input.size()) return -1;
    input.seek(position);
    return static_cast<readstat_off_t>(position);
  }

  static ssize_t read_block(void* buffer, std::size_t size, void* self) {
    ssize_t count = -1;
    call(self, [&](StataReader& reader) {
      const std::size_t found = reader.input_.read({static_cast<char*>(buffer), size});
      // A whole file ends where the length of another table of labels would start, in four bytes or two.
      if (found < size && (found > 0 || size > 4)) reader.ended_within_field_ = true;
      count = static_cast<ssize_t>(found);
    });
    return count;
  }

  void parse(void (*set_handlers)(readstat_parser_t*)) {
    const std::unique_ptr<readstat_parser_t, void (*)(readstat_parser_t*)> owner(readstat_parser_init(),
                                                                                 readstat_parser_free);
    readstat_parser_t* parser = owner.get();
    if (parser == nullptr) throw std::bad_alloc();
    readstat_set_io_ctx(parser, this);
    readstat_set_open_handler(parser, [](const char*, void*) { return 0; });
    readstat_set_close_handler(parser, [](void*) { return 0; });
    readstat_set_update_handler(parser, [](long, readstat_progress_handler, void*, void*) { return READSTAT_OK; });
    readstat_set_seek_handler(parser, seek);
    readstat_set_read_handler(parser, read_block);
    set_handlers(parser);
    input_.seek(0);
    const readstat_error_t status = readstat_parse_dta(parser, name_.c_str(), this);
    guard_.rethrow();
    if (status != READSTAT_OK && cells_.is_wanted()) refuse(readstat_error_message(status));
  }

  void add_variable(const readstat_variable_t* variable, const char* label_set) {
    const char* name = readstat_variable_get_name(variable);
    const char* format = readstat_variable_get_format(variable);
    variables_.push_back({name != nullptr ? name : "",
                          label_set != nullptr && *label_set != 0 ? &labels_[label_set] : nullptr,
                          time_unit(format != nullptr ? format : "")});
  }

  void add_value(int column, readstat_value_t value) {
    if (column == 0) cells_.end_row(input_.share_read());
    const Variable& variable = variables_.at(column);
    if (readstat_value_type_class(value) == READSTAT_TYPE_CLASS_STRING) {
      const char* text = readstat_string_value(value);
      // In this format ReadStat looks long strings up by the wrong key, and gives null as it does for an empty one.
      if (text == nullptr && is_format_119_) {
        throw InputError(fmt::format(
            "{}: {} holds long strings (strL), which cannot be read from Stata's format 119; run `recast str200 {}` "
            "and save it again, or save it in format 118",
            name_, variable.name, variable.name));
      }
      return cells_.add_text(text != nullptr ? text : "");
    }
    if (readstat_value_is_system_missing(value) != 0 || readstat_value_is_tagged_missing(value) != 0)
      return cells_.add_text("");
    const double number = readstat_double_value(value);
    if (variable.labels != nullptr && variable.labels->contains(number))
      return cells_.add_text(variable.labels->at(number));
    if (variable.time_unit != 0) return cells_.add_text(time_text(number, variable.time_unit));
    // As a double, the float 0.1 would gain nine digits that nobody typed.
    const bool is_float = readstat_value_type(value) == READSTAT_TYPE_FLOAT;
    cells_.add_number(is_float ? fmt::format("{}", readstat_float_value(value)) : fmt::format("{}", number));
  }

  std::string name_;
  RawInput input_;
  CellWriter cells_;
  CallbackGuard guard_;
  std::map<std::string, Labels> labels_;
  std::vector<Variable> variables_;
  bool is_format_119_ = false, ended_within_field_ = false;
};

}  // namespace

void stream_stata(const TableFile& file, const BlockSink& sink) {
  StataReader reader(file, sink);
  reader.read_labels();
  reader.read_rows();
}

std::vector<std::string> stata_warnings(const TableFile& file) {
  const BlockSink unused;
  return StataReader(file, unused).read_labels();
}

}  // namespace dyntrade::formats
#else
void dyntrade::formats::stream_stata(const TableFile& file, const BlockSink&) {
  refuse_for_lack_of("ReadStat", "a Stata data file", file.name);
}

std::vector<std::string> dyntrade::formats::stata_warnings(const TableFile&) { return {}; }
#endif
