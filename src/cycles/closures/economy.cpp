#include "cycles/closures/economy.hpp"

namespace dyntrade::cycles::closures {

Economy published_economy(Version version, Preferences preferences) {
  Economy e;
  e.preferences = preferences;
  const bool separable = preferences == Preferences::separable;
  switch (version) {
    case Version::endowment:
      e.preferences = Preferences::cobb_douglas;
      e.sigma = e.xi = e.omega_t = e.alpha_i = 1;
      e.alpha_t = 0.9;
      e.elasticity = 0.6;
      break;
    case Version::one:
      e.omega_t = e.alpha_i = 1;
      e.alpha_t = separable ? 0.945 : 0.938;
      break;
    case Version::two:
      e.alpha_t = e.alpha_i = separable ? 0.945 : 0.938;
      break;
    case Version::three:
      e.alpha_t = e.alpha_i = separable ? 0.924 : 0.910;
      break;
    case Version::four:
      e.alpha_t = 0.720;
      e.alpha_i = 1;
      break;
    case Version::five:
      e.alpha_t = separable ? 0.905 : 0.910;
      e.alpha_i = separable ? 0.905 : 0.855;
      break;
  }
  if (version >= Version::three) e.alpha_n = 0.55;
  if (version >= Version::four) e.eta = 1.09;
  return e;
}

}  // namespace dyntrade::cycles::closures
