#include <iostream>
#include <nearunity/interval.hpp>
#include <nearunity/simulation.hpp>

int main() {
  nearunity::Vector y(240);
  nearunity::simulate({}, {42, 0}, 0, y);  // the default process is a random walk
  const nearunity::Interval found = nearunity::interval(y);
  std::cout << "alpha is " << found.estimate << " at order " << found.order
            << ", with 95% interval [" << found.low << ", " << found.high << "]\n";
}
