package io.evenkeel.bench.internal.storm;

import static io.evenkeel.common.internal.console.AmountFormats.fixed;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** An SVG file of the skewed sections' throughputs, with a mark at each worst second. */
final class ThroughputChart {
  private static final int LEFT = 150;
  private static final int LONGEST_BAR = 460;
  private static final int ROW = 19;
  private static final int GAP = 16;

  private static final Map<BenchSection, String> TITLES =
      new TreeMap<>(
          Map.of(
              BenchSection.STEADY,
              "Count",
              BenchSection.SHIFT,
              "Count, shifting",
              BenchSection.DRIFT,
              "Count, drifting",
              BenchSection.SELFJOIN,
              "Self-join",
              BenchSection.Q5,
              "TPC-H Q5"));

  private record Series(GroupingPeer peer, String name, String colour) {}

  private static final List<Series> SERIES =
      List.of(
          new Series(GroupingPeer.FIELDS, "fieldsGrouping", "#d9822b"),
          new Series(GroupingPeer.LEAN, "Evenkeel", "#1f6fb5"),
          new Series(GroupingPeer.SHUFFLE, "shuffle", "#a8adb3"));

  private ThroughputChart() {}

  static String of(Map<BenchSection, SectionResult> sections) {
    Map<String, Map<?, ?>> groups = new LinkedHashMap<>();
    TITLES.forEach(
        (section, title) -> {
          SectionResult found = sections.get(section);
          if (found != null) {
            groups.put(title, (Map<?, ?>) found.figures());
          }
        });
    double scale =
        LONGEST_BAR
            / groups.values().stream()
                .flatMap(peers -> peers.values().stream())
                .mapToDouble(one -> ((PeerComparison.Standing) one).throughput().median())
                .max()
                .orElse(1);
    StringBuilder body = new StringBuilder(text(12, 24, "Tuples a second"));
    int x = LEFT;
    for (Series series : SERIES) {
      body.append(box(x, 13, 12, 12, series.colour())).append(text(x + 18, 24, series.name()));
      x += 130;
    }
    body.append(box(x, 13, 2, 12, "#222")).append(text(x + 8, 24, "worst second"));
    int y = 46;
    for (Map.Entry<String, Map<?, ?>> group : groups.entrySet()) {
      body.append(text(12, y + 13, group.getKey()));
      for (Series series : SERIES) {
        if (group.getValue().get(series.peer()) instanceof PeerComparison.Standing standing) {
          double throughput = standing.throughput().median();
          body.append(box(LEFT, y, scale * throughput, ROW - 2, series.colour()))
              .append(
                  box(LEFT + scale * standing.worstSecond().median() - 2, y, 2, ROW - 2, "#222"))
              .append(text(LEFT + scale * throughput + 6, y + 13, fixed(throughput, 0)));
          y += ROW;
        }
      }
      y += GAP;
    }
    return "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 680 "
        + y
        + "\" width=\"680\" font-family=\"sans-serif\" font-size=\"13\" fill=\"#222\">\n"
        + "<title>Tuples a second at saturation, over whole runs</title>\n"
        + box(0, 0, 680, y, "#fff")
        + body
        + "</svg>\n";
  }

  private static String box(double x, int y, double width, int height, String colour) {
    return String.format(
        Locale.ROOT,
        "<rect x=\"%.0f\" y=\"%d\" width=\"%.0f\" height=\"%d\" fill=\"%s\"/>\n",
        x,
        y,
        width,
        height,
        colour);
  }

  private static String text(double x, int y, String words) {
    return String.format(Locale.ROOT, "<text x=\"%.0f\" y=\"%d\">%s</text>\n", x, y, words);
  }
}
