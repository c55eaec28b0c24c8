#pragma once

#include <functional>
#include <string>
#include <vector>

#include <catch2/catch.hpp>

#include "base/error.hpp"
#include "data/data_folder.hpp"
#include "support/process.hpp"

namespace dyntrade::test {

/// An invented world. Namibia's code is NA, and it sells nothing to CIV.
inline const std::string sample_countries =
    "iso,name,population,gdp_ppp,price_consumption,price_investment,price_intermediates,gross_output\n"
    "USA,United States,300.5,15000.25,1,1,1,5000.5\n"
    "NA,Namibia,2.25,200,0.5,0.75,1.5,100\n"
    "CIV,Côte d'Ivoire,20,400,0.25,1.25,2,2000\n";
inline const std::string sample_trade =
    "exporter,importer,value\nUSA,NA,10.5\nUSA,CIV,1200\nNA,USA,30\nNA,CIV,0\nCIV,USA,1100.25\nCIV,NA,4\n";

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
  REQUIRE(text.find(from) != std::string::npos);
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
    text.replace(at, from.size(), to);
  return text;
}

inline DataSet parse(const std::string& countries, const std::string& trade, const DataOptions& options = {}) {
  return parse_data_files({"countries.csv", countries}, {"trade.csv", trade}, options);
}

inline void write_sample(const std::filesystem::path& folder) {
  write_text(folder / "countries.csv", sample_countries);
  write_text(folder / "trade.csv", sample_trade);
}

inline void check_mentions(const std::string& message, const std::vector<std::string>& parts) {
  for (const std::string& part : parts) CHECK_THAT(message, Catch::Contains(part));
}

inline void check_refused(const std::function<void()>& work, const std::vector<std::string>& parts) {
  try {
    work();
    FAIL_CHECK("accepted, but should have said: " << parts.back());
  } catch (const InputError& error) {
    check_mentions(error.what(), parts);
  }
}

}  // namespace dyntrade::test
