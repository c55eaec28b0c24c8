#pragma once

#include <functional>

#include "parallel/communicator.hpp"

namespace dyntrade {

/// The first countries × years ranks of a communicator, as a grid; any others are idle.
/// Neighbouring ranks share years, because they exchange the most.
class RankGrid {
 public:
  /// Collective.
  RankGrid(const Communicator& parent, int countries, int years);

  /// Collective over the parent. Runs `work` on the grid's ranks; an Error from it reaches the idle ones too.
  void run(const std::function<void()>& work) const;

  bool is_active() const { return active_; }
  /// For the grid's own ranks: all of them, those that share this rank's years, and those that share its countries.
  const Communicator& all() const { return all_; }
  const Communicator& across_countries() const { return across_countries_; }
  const Communicator& across_years() const { return across_years_; }

  /// Point to point along the years. Nothing is sent past either end, and from there zeros arrive.
  enum class Towards { past, future };
  void send(Towards direction, std::span<const double> values) const;
  void receive(Towards direction, std::span<double> values) const;
  /// Both at once; at the end from which nothing comes, `received` is left as it is.
  void shift(Towards direction, std::span<const double> sent, std::span<double> received) const;

 private:
  int neighbour(Towards direction, int steps) const;

  Communicator parent_;
  bool active_;
  bool leaves_ranks_idle_;
  Communicator all_, across_countries_, across_years_;
};

}  // namespace dyntrade
