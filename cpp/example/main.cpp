#include <iostream>
#include <nearunity/regression.hpp>
#include <nearunity/simulation.hpp>

int main() {
  nearunity::Matrix walks(240, 1000);  // the default process is a random walk
  nearunity::simulate({}, {42, 0}, 0, walks);
  const auto fits = nearunity::fit_ar(walks, {1, nearunity::Trend::constant});
  std::cout << "mean estimate of a unit root: " << fits.alpha.mean() << '\n';
}
