#include "newton/neighbours.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <limits>
#include <optional>

#include "parallel/row_kernels.hpp"

namespace dyntrade {
namespace {

constexpr std::size_t most_cases = 16;
constexpr std::size_t most_bytes = std::size_t{64} << 20U;
/// More points would magnify the solver's own errors by more than they gain.
constexpr std::size_t most_points = 9;
/// How many unknowns the order of the polynomial is chosen on.
constexpr std::size_t sample_size = 512;

std::optional<double> number_in(const std::string& text) {
  char* end = nullptr;
  const double value = std::strtod(text.c_str(), &end);
  return !text.empty() && *end == '\0' && std::isfinite(value) ? std::optional(value) : std::nullopt;
}

}  // namespace

void Neighbours::begin_case(std::vector<std::string> place) {
  cases_.push_front({.place = std::move(place)});
  if (cases_.size() > most_cases) cases_.pop_back();
}

void Neighbours::record(const std::string& problem, const Buffer& x) {
  const std::size_t bytes = x.size() * sizeof(double);
  std::size_t held = bytes;
  for (const Case& kept : cases_) held += kept.bytes;
  for (; held > most_bytes && cases_.size() > 1; cases_.pop_back()) held -= cases_.back().bytes;
  const bool fits = held <= most_bytes;
  cases_.front().solutions[problem].push_back(fits ? x : Buffer{});
  cases_.front().bytes += fits ? bytes : 0;
}

std::vector<Neighbours::Point> Neighbours::line_along(std::size_t key, const std::string& problem) const {
  const auto solutions_of = [&](const Case& one) {
    const auto found = one.solutions.find(problem);
    return found == one.solutions.end() ? std::span<const Buffer>() : std::span(found->second);
  };
  const Case& present = cases_.front();
  const std::size_t turn = solutions_of(present).size();
  const std::optional<double> here = number_in(present.place[key]);
  std::vector<Point> line;
  for (const Case& other : cases_) {
    bool on_line = here && other.place.size() == present.place.size() && turn < solutions_of(other).size();
    for (std::size_t k = 0; on_line && k < present.place.size(); ++k)
      on_line = k == key || other.place[k] == present.place[k];
    const std::optional<double> there = on_line ? number_in(other.place[key]) : std::nullopt;
    if (!here || !there || std::ranges::count(line, *there - *here, &Point::offset) > 0) continue;
    const Buffer& x = solutions_of(other)[turn];
    if (!x.empty() && (line.empty() || x.size() == line[0].x->size())) line.push_back({*there - *here, &x});
  }
  std::ranges::sort(line, {}, [](const Point& point) { return std::abs(point.offset); });
  return line;
}

/// Lagrange's, for the value at offset 0.
std::vector<double> Neighbours::weights_of(std::span<const Point> points) {
  std::vector<double> weights(points.size(), 1.0);
  for (std::size_t k = 0; k < points.size(); ++k) {
    for (std::size_t other = 0; other < points.size(); ++other) {
      if (other != k) weights[k] *= points[other].offset / (points[other].offset - points[k].offset);
    }
  }
  return weights;
}

Neighbours::Guess Neighbours::guess(const Communicator& ranks, const std::string& problem) const {
  std::vector<Point> line;
  for (std::size_t key = 0; key < cases_.front().place.size(); ++key) {
    std::vector<Point> along = line_along(key, problem);
    if (along.size() > line.size()) line = std::move(along);
  }
  line.resize(static_cast<std::size_t>(-ranks.max(-static_cast<double>(std::min(line.size(), most_points)))));
  if (line.empty()) return {};
  const std::size_t size = line[0].x->size();

  // Each further point changes the guess. Past the smallest change, a kink or a nearby singularity has taken over.
  const std::size_t spacing = size / sample_size | 1U;
  std::vector<double> sample((size + spacing - 1) / spacing), changes(line.size());
  for (std::size_t count = 1; count <= line.size(); ++count) {
    const std::vector<double> weights = weights_of(std::span(line).first(count));
    for (std::size_t s = 0; s < sample.size(); ++s) {
      double value = 0;
      for (std::size_t k = 0; k < count; ++k) value += weights[k] * (*line[k].x)[s * spacing];
      changes[count - 1] += (value - sample[s]) * (value - sample[s]) / static_cast<double>(sample.size());
      sample[s] = value;
    }
  }
  ranks.sum(changes);
  changes[0] = std::numeric_limits<double>::infinity();
  const auto least = std::ranges::min_element(changes);

  Guess guess{Buffer(size, 0.0), std::sqrt(*least / ranks.size())};
  const std::vector<double> weights = weights_of(std::span(line).first(least - changes.begin() + 1));
  std::vector<const double*> solutions(line.size());
  std::ranges::transform(line, solutions.begin(), [](const Point& point) { return point.x->data(); });
  row_kernels().add_each(guess.x.data(), solutions.data(), static_cast<int>(weights.size()), size, weights.data());
  return guess;
}

}  // namespace dyntrade
