#include "dynamics/results/stored_fields.hpp"

namespace dyntrade {
namespace {

void transfer_present(auto& file, const std::string& path, const Field& field, auto& values, FieldSize size) {
  archive::Shape shape{static_cast<std::size_t>(size.countries)};
  if (field.by_sector) shape.push_back(field.width);
  if (!size.years) return file.array(path, values, 1, shape, field.description);
  shape.insert(shape.begin(), *size.years);
  file.parts(path, values, *size.years, shape, field.description);
}

}  // namespace

void transfer_field(archive::Saver& file, const std::string& group, const Field& field, const Table& values,
                    FieldSize size) {
  transfer_present(file, group + "/" + field.path, field, values, size);
}

void transfer_field(archive::Loader& file, const std::string& group, const Field& field, Table& values,
                    FieldSize size) {
  const std::string path = group + "/" + field.path;
  if (!field.neutral || file.reader().has(path)) return transfer_present(file, path, field, values, size);
  values = Table(size.years.value_or(1), size.countries * field.width, *field.neutral);
  file.note_gap(path);
}

void transfer_number(archive::Saver& file, const std::string& group, const std::string& name, double value,
                     std::optional<double> /*neutral*/) {
  file.attribute(group, name, value);
}

void transfer_number(archive::Loader& file, const std::string& group, const std::string& name, double& value,
                     std::optional<double> neutral) {
  if (!neutral || file.reader().has_attribute(group, name)) return file.attribute(group, name, value);
  value = *neutral;
  file.note_gap("the attribute " + name + " of " + group);
}

}  // namespace dyntrade
