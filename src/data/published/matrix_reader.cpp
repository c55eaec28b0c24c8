// A world input-output matrix has a row for each country's industry, and a column for each country's industry or final
// use. The model needs two of its margins: sales by origin and destination, and uses from all origins.

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/limits.hpp"
#include "base/table.hpp"
#include "base/text.hpp"
#include "data/published/layouts.hpp"
#include "files/unread_columns.hpp"

namespace dyntrade::published {
namespace {

using Kind = MatrixLayout::Kind;
using Use = SummedFlows::Use;

/// The rows below the industries. The model takes value added, taxes included, as output less inputs.
bool is_below_industries(std::string_view label) {
  const std::string plain = plain_header(label);
  return plain == "tls" || plain == "va" || plain == "out" || plain == "output" || plain == "total" ||
         plain.starts_with("valu") || plain.ends_with("taxsub") || plain.ends_with("taxes");
}

class MatrixReader {
 public:
  MatrixReader(const Request& request, const MatrixLayout& layout)
      : request_(request), layout_(layout), years_(request.year) {}

  SummedFlows read(const CsvLayout& position) {
    CsvTable::stream(request_.file, position, request_.csv, faults_, [&](const CsvTable& table) {
      if (!has_started_) start(table);
      for (int row = 0; row < table.rows(); ++row) read_row(table, row);
      unread_.look_at(table);
      result_.warnings = table.warnings();
      if (const std::vector<int> unread = unread_.columns(); !unread.empty())
        result_.warnings.push_back(unread_columns_warning(table, unread));
      rows_not_chosen_ = table.rows_not_chosen();
      years_.check(table.name(), false);
      constexpr long most_faults = 1000;
      if (faults_.count() > most_faults) faults_.throw_if_any();
    });
    years_.check(request_.file.name, true);
    faults_.throw_if_any();
    const std::vector<int> users = settle_users();
    faults_.throw_if_any();
    gather(users);
    describe();
    return std::move(result_);
  }

 private:
  struct Column {
    int position = 0, country = 0, user = 0;
  };
  /// An industry or a final use.
  struct User {
    std::string label, code, name;
    /// Its place among the sectors, once it has had a row.
    int sector = -1;
  };

  void start(const CsvTable& table) {
    has_started_ = true;
    // R's row names have no header, and the table gives them an empty one.
    const int shift = table.columns() - static_cast<int>(layout_.columns.size());
    std::set<std::string> seen;
    for (int c = shift; c < table.columns(); ++c) {
      const MatrixColumn& heading = layout_.columns[c - shift];
      if (heading.country.empty()) continue;
      const auto [user, is_new] = user_numbers_.try_emplace(heading.user, users_.size());
      if (is_new) users_.push_back({heading.user, heading.code});
      columns_.push_back({c, countries_.number(heading.country, table, table.header_line()), user->second});
      ++rows_due_[{columns_.back().country, user->second}];
      const std::string name =
          layout_.kind == Kind::icio ? upper_case(table.header()[c]) : heading.country + heading.user;
      if (!seen.insert(name).second)
        faults_.add(table.header_place(), fmt::format("the column {} is repeated; keep one", in_quotes(name)));
      if (layout_.kind == Kind::icio && name.find(heading.country) == std::string::npos) split_.insert(heading.country);
    }
    const long countries = std::ssize(result_.countries), users = std::ssize(users_);
    if (columns_.empty() || users > limits::sectors ||
        countries * users * (countries + users) > limits::sector_routes) {
      throw InputError(
          fmt::format("{}: this matrix has {} countries and {} kinds of columns; give one with at most {} sectors "
                      "and a column for each country's industries",
                      table.header_place(), countries, users, limits::sectors));
    }
    countries_in_header_ = static_cast<int>(countries);
    sales_.resize(users);
    uses_.resize(users);
    total_ = layout_.total ? layout_.total : table.find_any({"OUT", "TOTAL", "TOT"});
    if (layout_.kind == Kind::wiod_stata) {
      labels_ = {table.column("IndustryCode"), table.find("IndustryDescription").value_or(table.column("IndustryCode")),
                 table.column("Country"), table.column("RNr")};
      year_ = table.find_any({"Year"});
    } else if (layout_.kind == Kind::icio) {
      labels_.code = column_of_labels(table, shift);
    }
    std::set<int> read{labels_.code, total_.value_or(labels_.code), year_.value_or(labels_.code)};
    if (layout_.kind != Kind::icio) read.insert({labels_.name, labels_.country, labels_.number});
    for (const Column& column : columns_) read.insert(column.position);
    unread_ = UnreadColumns(table, read, request_.csv);
  }

  int column_of_labels(const CsvTable& table, int shift) const {
    for (int c = 0; c < table.columns() && table.rows() > 0; ++c) {
      const bool has_heading = c >= shift && !layout_.columns[c - shift].country.empty();
      if (!has_heading && !table.is_number(0, c)) return c;
    }
    throw InputError(table.header_place() + ": this matrix has no rows with labels; keep the file's first column");
  }

  /// Nothing for a row below the industries.
  std::optional<MatrixColumn> label_of(const CsvTable& table, int row) const {
    const std::string_view code = table.text(row, labels_.code);
    if (layout_.kind == Kind::icio) return is_below_industries(code) ? std::nullopt : std::optional(icio_label(code));
    const std::string country = upper_case(table.text(row, labels_.country));
    std::string_view number = table.text(row, labels_.number);
    // An industry's row that has lost both would be missed later, since its column would have no row.
    if (country == "TOT" || (country.empty() && code.empty())) return std::nullopt;
    if (lower_case(number).find_first_of("rc") == 0) number.remove_prefix(1);
    return MatrixColumn{country, std::string(plain_number(number)), std::string(code)};
  }

  void read_row(const CsvTable& table, int row) {
    const std::optional<MatrixColumn> heading = label_of(table, row);
    if (!heading) return;
    const MatrixColumn& label = *heading;
    if (label.country.empty()) {
      return faults_.add(
          table.place(row),
          fmt::format(
              "the row {} is of no country's industry, and no row of taxes or value added that we know; delete it",
              in_quotes(table.text(row, labels_.code))));
    }
    if (year_ && !years_.takes(plain_number(table.text(row, *year_))))
      return result_.account.pass_over(NotChosen::other_year);
    const int origin = countries_.number(label.country, table, table.line(row));
    const auto user = user_numbers_.find(label.user);
    const auto due = user == user_numbers_.end() ? rows_due_.end() : rows_due_.find({origin, user->second});
    if (due == rows_due_.end() || due->second-- <= 0) {
      return faults_.add(
          table.place(row),
          fmt::format("the row of {} {} is repeated or has no column; each industry needs one row and one column",
                      label.country, in_quotes(label.user)));
    }
    const int good = user->second;
    if (users_[good].sector < 0)
      add_sector(good, label, layout_.kind == Kind::icio ? "" : table.text(row, labels_.name));
    double total = 0;
    for (const Column& column : columns_) {
      const std::string_view cell = table.text(row, column.position);
      blanks_ += cell.empty() ? 1 : 0;
      if (cell.empty() || cell == "0") continue;
      const double value = table.number(row, column.position, faults_);
      sales_[good](origin, column.country) += value;
      uses_[good](column.country, column.user) += value;
      result_.account.hold(value);
      total += value;
    }
    if (std::abs(total) > 1e100) faults_.add(table.place(row), "a value is far outside any real range; check it");
    if (!total_ || table.text(row, *total_).empty()) return;
    const double stated = table.number(row, *total_, faults_);
    stated_output_ += std::abs(stated);
    output_gap_ += std::abs(stated - total);
  }

  void add_sector(int good, const MatrixColumn& label, std::string_view name) {
    users_[good].sector = static_cast<int>(result_.sectors.size());
    result_.sectors.push_back(label.code);
    result_.sector_names.emplace_back(name);
    sales_[good] = Table(countries_in_header_, countries_in_header_);
    uses_[good] = Table(countries_in_header_, static_cast<int>(users_.size()));
  }

  /// By kind of column, its Use::user.
  std::vector<int> settle_users() {
    // WIOD's Stata files only number their five final uses, which follow the industries in this order.
    static const Headers wiod_final_uses{"CONS_h", "CONS_np", "CONS_g", "GFCF", "INVEN"};
    std::vector<User*> without_rows;
    for (User& user : users_) {
      if (user.sector < 0) without_rows.push_back(&user);
    }
    if (layout_.kind == Kind::wiod_stata && without_rows.size() == wiod_final_uses.size()) {
      std::ranges::sort(without_rows, {}, [](const User* user) { return std::pair(user->label.size(), user->label); });
      for (std::size_t k = 0; k < without_rows.size(); ++k) without_rows[k]->code = wiod_final_uses[k];
    }
    std::vector<int> users;
    for (const User& user : users_) users.push_back(user.sector >= 0 ? user.sector : final_use(user.code).value_or(0));
    std::vector<std::string> missing;
    for (const auto& [industry, due] : rows_due_) {
      const auto [country, user] = industry;
      if (due > 0 && users[user] >= 0) missing.push_back(result_.countries[country].code + " " + users_[user].label);
    }
    if (!missing.empty() || result_.sectors.empty()) {
      faults_.add(request_.file.name, fmt::format("some columns are no final use that we know, and have no row: {}; if "
                                                  "the file is cut short, download it again",
                                                  listed(missing, 6)));
    }
    return users;
  }

  void gather(const std::vector<int>& users) {
    for (std::size_t good = 0; good < users_.size(); ++good) {
      const int sector = users_[good].sector;
      for (int i = 0; i < countries_in_header_ && sector >= 0; ++i) {
        for (int j = 0; j < countries_in_header_; ++j) {
          if (sales_[good](i, j) != 0) result_.flows.push_back({i, j, sector, sales_[good](i, j)});
        }
        std::map<int, double> by_user;
        for (int user = 0; user < std::ssize(users); ++user) by_user[users[user]] += uses_[good](i, user);
        for (const auto& [user, value] : by_user) {
          if (value != 0) result_.uses.push_back({i, sector, user, value});
        }
      }
    }
    result_.year = years_.year();
    result_.account.pass_over(NotChosen::by_where, rows_not_chosen_);
  }

  void describe() {
    result_.steps = {
        fmt::format("read as {} input-output matrix of {} countries and {} industries",
                    layout_.kind == Kind::icio ? "the OECD's" : "WIOD's", countries_in_header_, result_.sectors.size()),
        "counted inventories as consumption, and taxes as value added"};
    if (!split_.empty())
      result_.steps.push_back("merged the parts of " + listed(Headers(split_.begin(), split_.end())));
    if (blanks_ > 0)
      result_.warnings.push_back(fmt::format("{}: {} empty cells are read as zero", request_.file.name, blanks_));
    if (output_gap_ > 0.01 * stated_output_) {
      result_.warnings.push_back(fmt::format(
          "{}: the rows' sums differ from the column of total output by {:.2g}% in all, and the sums are used; "
          "check that no column is missing",
          request_.file.name, 100 * output_gap_ / stated_output_));
    }
  }

  const Request& request_;
  const MatrixLayout& layout_;
  SummedFlows result_;
  Faults faults_;
  YearChoice years_;
  CountryNumbers countries_{result_};
  int countries_in_header_ = 0;
  bool has_started_ = false;
  /// The columns that label the rows. ICIO has only the first.
  struct {
    int code = 0, name = 1, country = 2, number = 3;
  } labels_;
  std::optional<int> year_, total_;
  std::vector<Column> columns_;
  std::vector<User> users_;
  std::map<std::string, int> user_numbers_;
  /// By country and user, its columns less its rows so far. A country in parts has several of each.
  std::map<std::pair<int, int>, int> rows_due_;
  /// By good, [origin, destination] and [destination, user].
  std::vector<Table> sales_, uses_;
  std::set<std::string> split_;
  UnreadColumns unread_;
  long blanks_ = 0, rows_not_chosen_ = 0;
  double stated_output_ = 0, output_gap_ = 0;
};

}  // namespace

SummedFlows read_matrix(const Request& request, CsvLayout position, const MatrixLayout& layout) {
  position.has_upper_headers = layout.kind == Kind::wiod_workbook;
  position.columns = static_cast<int>(layout.columns.size());
  return MatrixReader(request, layout).read(position);
}

}  // namespace dyntrade::published
