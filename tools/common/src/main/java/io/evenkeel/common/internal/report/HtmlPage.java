package io.evenkeel.common.internal.report;

import io.evenkeel.common.internal.console.OutFile;
import io.evenkeel.common.internal.console.TextTable;
import java.io.IOException;
import java.io.InputStream;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** One HTML page that loads nothing and runs no script. Whatever it is given stays text. */
public final class HtmlPage implements OutFile.Content {
  private final String title;
  private final StringBuilder body = new StringBuilder();

  public HtmlPage(String title) {
    this.title = title;
  }

  public HtmlPage heading(String text) {
    body.append(HtmlText.of("<h2>%s</h2>\n", text));
    return this;
  }

  public HtmlPage paragraph(String text) {
    body.append(HtmlText.of("<p>%s</p>\n", text));
    return this;
  }

  /** A paragraph that stands out: the page's conclusion. */
  public HtmlPage callout(String text) {
    body.append(HtmlText.of("<p class=\"callout\">%s</p>\n", text));
    return this;
  }

  /** The table that the terminal shows. Its first row is the headings. */
  public HtmlPage table(TextTable table) {
    body.append("<div class=\"wide\"><table>\n");
    String cell = "<th class=\"%s\">%s</th>";
    for (List<String> row : table.rows()) {
      body.append("<tr>");
      for (int column = 0; column < row.size(); column++) {
        body.append(HtmlText.of(cell, table.holdsFigures(column) ? "figure" : "", row.get(column)));
      }
      body.append("</tr>\n");
      cell = "<td class=\"%s\">%s</td>";
    }
    body.append("</table></div>\n");
    return this;
  }

  public HtmlPage chart(SvgChart chart) {
    body.append(chart.markup());
    return this;
  }

  @Override
  public void writeTo(Writer writer) throws IOException {
    writer.write(
        HtmlText.of(
            """
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>%s</title>
            <style>
            """,
            title));
    try (InputStream style = HtmlPage.class.getResourceAsStream("page.css")) {
      writer.write(new String(style.readAllBytes(), StandardCharsets.UTF_8));
    }
    writer.write(HtmlText.of("</style>\n</head>\n<body>\n<h1>%s</h1>\n", title));
    writer.append(body).write("</body>\n</html>\n");
  }
}
