#include "cycles/comovement/paper.hpp"
#include "cycles/report/publish.hpp"
#include "paper.hpp"

namespace dyntrade::cli {
namespace {

void print_ishise2009(const PaperRequest& request, const Communicator& ranks) {
  cycles::publish_report(ranks, "ishise2009", request.out(),
                         [&] { return cycles::comovement::reproduce_paper(request.data()); });
}

const Paper ishise2009_paper("ishise2009", "Ishise (2009), Trade Costs and Business Cycle Transmission",
                             print_ishise2009);

}  // namespace
}  // namespace dyntrade::cli
