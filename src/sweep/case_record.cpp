#include "sweep/case_record.hpp"

#include <cstring>
#include <limits>
#include <span>
#include <type_traits>

namespace dyntrade {
namespace {

/// Packing and unpacking walk the record through this one list, so they cannot disagree.
template <class Record, class Visitor>
void visit_members(Record& record, Visitor& visitor) {
  visitor(record.number);
  visitor(record.key_values);
  visitor(record.status);
  visitor(record.seconds);
  visitor(record.reason);
  visitor(record.output.labels);
  visitor(record.output.values);
  visitor(record.output.residual);
  visitor(record.output.warnings);
  visitor(record.output.notes);
  visitor(record.output.paths);
}

template <class Type>
concept Scalar = std::is_scalar_v<Type>;

struct Packer {
  std::string bytes;

  void put(const void* data, std::size_t size) {
    if (size > 0) bytes.append(static_cast<const char*>(data), size);
  }
  void operator()(Scalar auto value) { put(&value, sizeof value); }
  void operator()(const std::string& text) {
    (*this)(text.size());
    bytes += text;
  }
  void operator()(const Table& table) {
    (*this)(table.rows());
    (*this)(table.columns());
    put(table.values().data(), table.values().size_bytes());
  }
  void operator()(const NamedArray& array) {
    (*this)(array.name);
    (*this)(array.values);
    (*this)(array.texts);
  }
  template <class Item>
  void operator()(const std::vector<Item>& items) {
    (*this)(items.size());
    for (const Item& item : items) (*this)(item);
  }
};

struct Unpacker {
  std::string_view bytes;

  void get(void* data, std::size_t size) {
    if (size > 0) std::memcpy(data, bytes.data(), size);
    bytes.remove_prefix(size);
  }
  template <Scalar Type>
  Type next() {
    Type value{};
    get(&value, sizeof value);
    return value;
  }
  void operator()(Scalar auto& value) { get(&value, sizeof value); }
  void operator()(std::string& text) {
    text.resize(next<std::size_t>());
    get(text.data(), text.size());
  }
  void operator()(Table& table) {
    const int rows = next<int>();
    table = Table(rows, next<int>());
    get(table.values().data(), table.values().size_bytes());
  }
  void operator()(NamedArray& array) {
    (*this)(array.name);
    (*this)(array.values);
    (*this)(array.texts);
  }
  template <class Item>
  void operator()(std::vector<Item>& items) {
    items.resize(next<std::size_t>());
    for (Item& item : items) (*this)(item);
  }
};

constexpr std::string_view separator = " | ";

std::string joined(const std::vector<std::string>& remarks) {
  std::string line;
  for (const std::string& remark : remarks) line.append(line.empty() ? "" : separator).append(remark);
  return line;
}

}  // namespace

std::string CaseRecord::warnings() const { return joined(output.warnings); }

std::string CaseRecord::notes() const { return joined(output.notes); }

std::vector<std::string> remarks_in(std::string_view line) {
  std::vector<std::string> remarks;
  for (std::size_t begin = 0; begin < line.size(); begin += remarks.back().size() + separator.size()) {
    remarks.emplace_back(line.substr(begin, line.find(separator, begin) - begin));
  }
  return remarks;
}

std::string pack(const CaseRecord& record) {
  Packer packer;
  visit_members(record, packer);
  if (packer.bytes.size() <= std::numeric_limits<int>::max()) return std::move(packer.bytes);
  // MPI counts the bytes of a message in 32 bits.
  CaseRecord refused{record.number, record.key_values, CaseStatus::invalid, record.seconds,
                     "its paths take more than 2 GiB; leave out --store-paths, or run it with `dyntrade solve`"};
  refused.output.residual = std::numeric_limits<double>::quiet_NaN();
  return pack(refused);
}

CaseRecord unpack(std::string_view bytes) {
  CaseRecord record;
  Unpacker unpacker{bytes};
  visit_members(record, unpacker);
  return record;
}

}  // namespace dyntrade
