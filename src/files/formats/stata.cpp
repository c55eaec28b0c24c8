#include <map>

#include "base/error.hpp"
#include "base/format.hpp"
#include "files/formats/formats.hpp"
#include "optional_libraries.inc"

#if DYNTRADE_HAS_READSTAT
#include <readstat.h>

namespace dyntrade::formats {
namespace {

class StataReader {
 public:
  StataReader(const TableFile& file, const BlockSink& sink) : name_(file.name), input_(file), cells_(sink) {}

  void read() {
    // The labels of values come after the rows, so they take a pass of their own, which skips the rows.
    parse([](readstat_parser_t* parser) {
      readstat_set_value_label_handler(parser,
                                       [](const char* set, readstat_value_t value, const char* label, void* self) {
                                         return call(self, [&](StataReader& reader) {
                                           if (readstat_value_is_tagged_missing(value) == 0)
                                             reader.labels_[set][readstat_double_value(value)] = label;
                                         });
                                       });
    });
    parse([](readstat_parser_t* parser) {
      readstat_set_variable_handler(parser, [](int, readstat_variable_t* variable, const char* set, void* self) {
        return call(self, [&](StataReader& reader) { reader.add_variable(variable, set); });
      });
      readstat_set_value_handler(parser, [](int, readstat_variable_t* variable, readstat_value_t value, void* self) {
        return call(self, [&](StataReader& reader) { reader.add_value(readstat_variable_get_index(variable), value); });
      });
    });
    cells_.end_row(1);
    cells_.flush();
  }

 private:
  using Labels = std::map<double, std::string>;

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
    call(self, [&](StataReader& reader) { count = reader.input_.read({static_cast<char*>(buffer), size}); });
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
    if (status == READSTAT_OK || !cells_.is_wanted()) return;
    throw InputError(fmt::format("{}: this Stata file cannot be read ({}); download or save it again", name_,
                                 readstat_error_message(status)));
  }

  void add_variable(const readstat_variable_t* variable, const char* label_set) {
    const char* name = readstat_variable_get_name(variable);
    cells_.add_text(name != nullptr ? name : "");
    labels_by_column_.push_back(&labels_[label_set != nullptr ? label_set : ""]);
  }

  void add_value(int column, readstat_value_t value) {
    if (column == 0) cells_.end_row(input_.share_read());
    if (readstat_value_type_class(value) == READSTAT_TYPE_CLASS_STRING) {
      const char* text = readstat_string_value(value);
      return cells_.add_text(text != nullptr ? text : "");
    }
    if (readstat_value_is_system_missing(value) != 0 || readstat_value_is_tagged_missing(value) != 0)
      return cells_.add_text("");
    const double number = readstat_double_value(value);
    const Labels& labels = *labels_by_column_.at(column);
    if (const auto label = labels.find(number); label != labels.end()) return cells_.add_text(label->second);
    // As a double, the float 0.1 would gain nine digits that nobody typed.
    const bool is_float = readstat_value_type(value) == READSTAT_TYPE_FLOAT;
    cells_.add_number(is_float ? fmt::format("{}", readstat_float_value(value)) : fmt::format("{}", number));
  }

  std::string name_;
  RawInput input_;
  CellWriter cells_;
  CallbackGuard guard_;
  std::map<std::string, Labels> labels_;
  std::vector<const Labels*> labels_by_column_;
};

}  // namespace

void stream_stata(const TableFile& file, const BlockSink& sink) { StataReader(file, sink).read(); }

}  // namespace dyntrade::formats
#else
void dyntrade::formats::stream_stata(const TableFile& file, const BlockSink&) {
  refuse_for_lack_of("ReadStat", "a Stata data file", file.name);
}
#endif
