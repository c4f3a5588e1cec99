#include "bracon/models/catalogue.hpp"
#include "bracon/program.hpp"

int main(int argc, char** argv) {
  return bracon::run_program(argc, argv, bracon::built_in_models());
}
