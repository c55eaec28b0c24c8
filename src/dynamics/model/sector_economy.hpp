#pragma once

#include <vector>

#include "base/table.hpp"
#include "parallel/communicator.hpp"

namespace dyntrade {

/// The benchmark of the model with sectors: an equilibrium in which every price is 1 and world GDP is 1.
/// Countries are i (the importer) and j (the exporter); sectors are s and k.
struct SectorEconomy {
  /// θ_s
  std::vector<double> theta;
  /// By sector, [i, j]. π_ijs is the share of i's spending on the sector that goes to j, tariffs included.
  std::vector<Table> trade_shares;
  /// τ_ijs, in the same form.
  std::vector<Table> tariffs;
  /// By country, [user, good k]: the share of the user's spending that goes to the good. The users are the sectors
  /// (γ_isk), then consumption (c_ik) and investment (x_ik).
  std::vector<Table> use_shares;
  /// [country, sector]: ν_is, and the values G_is of output and M_is of spending.
  Table value_added_shares, output, spending;
  /// By country: Y, E_c, E_x, and the lasting transfer Δ that it receives.
  std::vector<double> gdp, consumption, investment, transfers;

  /// World GDP in the data's money, and by country the data's investment over GDP. Only a written benchmark needs them.
  double money = 1;
  std::vector<double> observed_investment;
  /// As Economy::holders, for the importers' rows of `trade_shares` and `tariffs` and their tables of `use_shares`.
  Communicator holders;

  Slice held_importers() const { return trade_shares.front().held(); }
  int countries() const { return output.rows(); }
  int sectors() const { return output.columns(); }
  int consumption_row() const { return sectors(); }
  int investment_row() const { return sectors() + 1; }
};

}  // namespace dyntrade
