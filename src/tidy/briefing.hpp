#pragma once

#include <string>
#include <vector>

#include "dynamics/measures/measures.hpp"
#include "tidy/workbook.hpp"

namespace dyntrade::tidy {

/// A partner or a sector of one place, in the briefing's last year. All figures are in per cent.
struct PartnerTrade {
  std::string name;
  double export_share = 0, import_share = 0, exports_change = 0, imports_change = 0;
};
struct SectorJobs {
  std::string code, name;
  double jobs_change = 0, employment_change = 0, real_output_change = 0, real_wage_change = 0;
};

struct PlaceBriefing {
  std::string code, name;
  double dynamic_gain = 0, dynamic_gain_money = 0;
  /// The largest partner comes first, and the sector that gains most jobs.
  std::vector<PartnerTrade> partners;
  std::vector<SectorJobs> sectors;
};

struct BriefedMeasure {
  Measure measure;
  /// [year, place]
  Table values;
};

/// What `dyntrade brief` has to say, before it is laid out.
struct Briefing {
  std::vector<std::string> shocks, notes;
  std::vector<int> years;
  /// The last of them, as a sentence names it.
  std::string last_year;
  std::vector<PlaceBriefing> places;
  std::vector<BriefedMeasure> measures;
  /// Whether the data's money is known to be millions of dollars, which are shown as billions.
  bool in_dollars = false;
  /// In the data's money, or 0 where it is unknown.
  double world_gdp = 0;
};

std::string screen_of(const Briefing& briefing);
std::vector<Sheet> sheets_of(const Briefing& briefing);

}  // namespace dyntrade::tidy
