#include "cycles/customer_capital/paper.hpp"
#include "cycles/report/publish.hpp"
#include "paper.hpp"

namespace dyntrade::cli {
namespace {

const Paper drozd_nosal2011_paper("drozd-nosal2011",
                                  "Drozd and Nosal (2011), Understanding International Prices: Customers as Capital",
                                  [](const PaperRequest& request, const Communicator& ranks) {
                                    cycles::publish_report(ranks, "drozd-nosal2011", request.out(),
                                                           cycles::customer_capital::reproduce_paper);
                                  });

}  // namespace
}  // namespace dyntrade::cli
