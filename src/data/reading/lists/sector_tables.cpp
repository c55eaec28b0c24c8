#include "data/reading/lists/sector_tables.hpp"

#include <cmath>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "data/countries/country_codes.hpp"
#include "data/reading/usual_columns.hpp"

namespace dyntrade::data_files {

int SectorTables::add(const std::string& code, const std::string& name, bool with_tariffs) {
  if (data.sectors() >= limits::sectors || (data.sectors() + 1L) * countries_ * countries_ > limits::sector_routes) {
    throw InputError(
        fmt::format("the data have more than {} sectors for their {} countries, which is past the limit; add products "
                    "up into sectors",
                    data.sectors(), countries_));
  }
  index_[upper_case(code)] = data.sectors();
  data.code.push_back(code);
  data.name.push_back(name);
  data.theta.push_back(NAN);
  data.flows.emplace_back(countries_, countries_);
  if (with_tariffs) data.tariffs.emplace_back(countries_, countries_);
  return data.sectors() - 1;
}

void SectorTables::add_only_sector(bool with_tariffs) {
  if (data.code.empty()) add("GOODS", "All goods", with_tariffs);
}

void SectorTables::start_uses() {
  fix_list();
  data.inputs.assign(countries_, Table(data.sectors(), data.sectors()));
  data.consumption = data.investment = Table(countries_, data.sectors());
}

std::optional<int> SectorTables::find(std::string_view code) const {
  const auto found = index_.find(upper_case(code));
  return found == index_.end() ? std::nullopt : std::optional(found->second);
}

int SectorTables::sector_of(const std::string& code, const std::string& place, Faults& faults) {
  if (const std::optional<int> sector = find(code)) return *sector;
  if (code.empty() || is_world_total(code)) {
    faults.add(place, fmt::format("the sector is {}; name one, and delete any rows of totals",
                                  code.empty() ? "empty" : in_quotes(code)));
  } else if (is_fixed_) {
    const std::string best = faults.count() < 200 ? nearest(code, data.code) : "in sectors.csv";
    faults.add(place, fmt::format("{} is no sector of the data; the nearest is {}", in_quotes(code), best));
  } else {
    return add(code, code, true);
  }
  return -1;
}

int SectorTables::sector_in(const CsvTable& table, int row, int column, Faults& faults) {
  const std::optional<int> sector = find(table.text(row, column));
  return sector ? *sector : sector_of(std::string(table.text(row, column)), table.place(row), faults);
}

SectorTables read_sectors(DataFile file, int countries, Context& context) {
  CsvOptions options = context.options.csv_for("sectors");
  options.harmless_headers = {"starting_value_added"};  // `calibrate` writes it for the reader.
  const CsvTable table = parse_table(std::move(file),
                                     {{"sector", sector_column().aliases},
                                      {"name", {"sector_name"}, false},
                                      {"theta", {"elasticity", "trade_elasticity"}, false},
                                      {"theta_scale", {}, false}},
                                     options, context);
  SectorTables sectors(countries);
  if (!table.find("sector")) return sectors;
  const int codes = table.column("sector");
  const std::optional<int> thetas = table.find("theta");
  const bool undoes_scale = context.options.scales_theta && table.find("theta_scale");
  if (undoes_scale)
    context.notes.push_back(table.name() + ": model.theta_scale takes the place of its column theta_scale");
  for (int row = 0; row < table.rows(); ++row) {
    const int known = sectors.data.sectors();
    const int sector = sectors.sector_in(table, row, codes, context.faults);
    if (sector < 0) continue;
    if (sector < known) {
      context.faults.add(table.place(row),
                         in_quotes(table.text(row, codes)) + " is repeated; keep one row for each sector");
    }
    if (const std::string_view name = table.text(row, table.find("name").value_or(codes)); !name.empty())
      sectors.data.name[sector] = name;
    if (!thetas || is_missing_value(table.text(row, *thetas))) continue;
    const double theta = sectors.data.theta[sector] = table.number(row, *thetas, context.faults);
    if (theta <= 0 || theta > 1000) {
      context.faults.add(
          table.place(row),
          fmt::format("theta is {}; give the trade elasticity as a number above 0 and up to 1000", theta));
    }
    if (undoes_scale && !is_missing_value(table.text(row, table.column("theta_scale"))))
      sectors.data.theta[sector] /= checked_number(table, row, table.column("theta_scale"), false, context.faults);
  }
  sectors.fix_list();
  return sectors;
}

}  // namespace dyntrade::data_files
