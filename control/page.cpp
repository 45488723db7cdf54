#include "control/page.hpp"

#include <array>
#include <random>

#include <control_files.hpp>
#include <fmt/format.h>

namespace ovcam::control {

Response inspector_page() {
  using namespace embedded;
  // They share one scope, and the last starts the page.
  constexpr std::array scripts = {dom_js,       client_js, pictures_js, diagram_js, plot_js,
                                  registers_js, log_js,    scene_js,    faults_js,  main_js};
  const std::string nonce = random_word();
  std::string html(index_html);
  html.insert(html.find("</head>"),
              fmt::format("<style nonce=\"{}\">\n{}</style>\n", nonce, style_css));
  for (const std::string_view script : scripts) {
    html.insert(html.rfind("</body>"),
                fmt::format("<script nonce=\"{}\">\n{}</script>\n", nonce, script));
  }
  // With Trusted Types, a browser refuses to parse any string as HTML.
  const std::string policy = fmt::format(
      "default-src 'none'; script-src 'nonce-{0}'; style-src 'nonce-{0}'; connect-src 'self'; "
      "img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
      "require-trusted-types-for 'script'",
      nonce);
  return {.content_type = "text/html; charset=utf-8",
          .body = std::move(html),
          .headers = {{"Content-Security-Policy", policy}}};
}

Response openapi_file() {
  return {.content_type = "application/yaml", .body = std::string(embedded::openapi_yaml)};
}

std::string random_word() {
  std::random_device source;
  return fmt::format("{:08x}{:08x}{:08x}{:08x}", source(), source(), source(), source());
}

}  // namespace ovcam::control
