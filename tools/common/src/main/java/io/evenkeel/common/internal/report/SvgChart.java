package io.evenkeel.common.internal.report;

import io.evenkeel.common.internal.console.AmountFormats;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Lines or grouped bars as inline SVG. Series take their colours in the order that they come. */
public final class SvgChart {
  private static final int WIDTH = 860;
  private static final int HEIGHT = 290;
  private static final int LEFT = 64;
  private static final int RIGHT = WIDTH - 24;
  private static final int TOP = 12;
  private static final int BOTTOM = HEIGHT - 46;
  private static final int COLOURS = 10;
  private static final int MOST_POINTS = 600;
  private static final int MOST_MARKED_POINTS = 40;
  private static final int MOST_LABELS = 20;

  private final String title;
  private final String xLabel;
  private final double[] xs;

  /** Empty for lines. */
  private final List<String> categories;

  private final Map<String, double[]> series = new LinkedHashMap<>();
  private double baseline;

  private SvgChart(String title, String xLabel, double[] xs, List<String> categories) {
    this.title = title;
    this.xLabel = xLabel;
    this.xs = xs;
    this.categories = categories;
  }

  /** Lines over rising x. Where there are too many points to draw, neighbours are averaged. */
  public static SvgChart lines(String title, String xLabel, double[] xs) {
    return new SvgChart(title, xLabel, xs.clone(), List.of());
  }

  public static SvgChart bars(String title, String xLabel, List<String> categories) {
    return new SvgChart(title, xLabel, new double[categories.size()], List.copyOf(categories));
  }

  /** Adds a series, with one finite value for each x or category. */
  public SvgChart series(String name, double[] values) {
    if (values.length != xs.length || !Arrays.stream(values).allMatch(Double::isFinite)) {
      throw new IllegalArgumentException(name + " needs " + xs.length + " finite values");
    }
    series.put(name, values.clone());
    return this;
  }

  /** Starts the y axis here and not at 0, as suits an imbalance. */
  public SvgChart from(double lowest) {
    baseline = lowest;
    return this;
  }

  String markup() {
    List<String> names = new ArrayList<>(series.keySet());
    boolean lines = categories.isEmpty();
    List<double[]> values = series.values().stream().map(ys -> lines ? thinned(ys) : ys).toList();
    double[] all = values.stream().flatMapToDouble(Arrays::stream).sorted().toArray();
    ChartAxis y =
        all.length == 0
            ? ChartAxis.covering(baseline, baseline, 0)
            : ChartAxis.covering(Math.min(baseline, all[0]), all[all.length - 1], 0);
    String averaged = lines && stride() > 1 ? " (means of " + stride() + ")" : "";
    StringBuilder out = new StringBuilder(HtmlText.of("<figure><figcaption><b>%s</b>", title));
    for (int i = 0; i < names.size(); i++) {
      out.append(HtmlText.of("<span><i class=\"s%d\"></i>%s</span> ", i % COLOURS, names.get(i)));
    }
    out.append(
        HtmlText.of(
            "</figcaption>\n<svg viewBox=\"0 0 %d %d\" role=\"img\" aria-label=\"%s\">\n",
            WIDTH, HEIGHT, title));
    for (double tick : y.ticks()) {
      double at = yOf(y, tick);
      out.append(
          HtmlText.of("<line x1=\"%d\" x2=\"%d\" y1=\"%.1f\" y2=\"%.1f\"/>", LEFT, RIGHT, at, at));
      out.append(label(LEFT - 8, at + 4, "end", AmountFormats.rounded(tick)));
    }
    out.append(label((LEFT + RIGHT) / 2.0, HEIGHT - 6, "middle", xLabel + averaged));
    out.append(lines ? drawLines(names, values, y) : drawBars(names, values, y));
    return out.append("</svg></figure>\n").toString();
  }

  private String drawLines(List<String> names, List<double[]> values, ChartAxis y) {
    if (xs.length == 0) {
      return "";
    }
    boolean whole = Arrays.stream(xs).allMatch(value -> value == Math.rint(value));
    ChartAxis x = ChartAxis.covering(xs[0], xs[xs.length - 1], whole ? 1 : 0);
    StringBuilder out = new StringBuilder();
    for (double tick : x.ticks()) {
      out.append(label(xOf(x.position(tick)), BOTTOM + 18, "middle", AmountFormats.rounded(tick)));
    }
    double[] at = Arrays.stream(thinned(xs)).map(value -> xOf(x.position(value))).toArray();
    for (int s = 0; s < values.size(); s++) {
      double[] ys = values.get(s);
      out.append(HtmlText.of("<g class=\"s%d\"><polyline points=\"", s % COLOURS));
      for (int i = 0; i < at.length; i++) {
        out.append(HtmlText.of("%.1f,%.1f ", at[i], yOf(y, ys[i])));
      }
      out.append("\"/>");
      for (int i = 0; i < at.length && at.length <= MOST_MARKED_POINTS; i++) {
        out.append(
            HtmlText.of(
                "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3\"><title>%s: %s</title></circle>",
                at[i], yOf(y, ys[i]), names.get(s), AmountFormats.rounded(ys[i])));
      }
      out.append("</g>\n");
    }
    return out.toString();
  }

  private String drawBars(List<String> names, List<double[]> values, ChartAxis y) {
    StringBuilder out = new StringBuilder();
    double slot = (RIGHT - LEFT) / (double) categories.size();
    double width = 0.8 * slot / Math.max(1, names.size());
    int labelEvery = (categories.size() + MOST_LABELS - 1) / MOST_LABELS;
    for (int i = 0; i < categories.size(); i++) {
      if (i % labelEvery == 0) {
        out.append(label(LEFT + (i + 0.5) * slot, BOTTOM + 18, "middle", categories.get(i)));
      }
      for (int s = 0; s < names.size(); s++) {
        double value = values.get(s)[i];
        out.append(
            HtmlText.of(
                "<rect class=\"s%d\" x=\"%.2f\" y=\"%.1f\" width=\"%.2f\" height=\"%.1f\">"
                    + "<title>%s, %s: %s</title></rect>\n",
                s % COLOURS,
                LEFT + (i + 0.1) * slot + s * width,
                yOf(y, value),
                width,
                BOTTOM - yOf(y, value),
                categories.get(i),
                names.get(s),
                AmountFormats.rounded(value)));
      }
    }
    return out.toString();
  }

  private int stride() {
    return Math.max(1, (xs.length + MOST_POINTS - 1) / MOST_POINTS);
  }

  private double[] thinned(double[] values) {
    int stride = stride();
    return IntStream.iterate(0, from -> from < values.length, from -> from + stride)
        .mapToDouble(
            from ->
                Arrays.stream(values, from, Math.min(values.length, from + stride))
                    .average()
                    .orElseThrow())
        .toArray();
  }

  private static String label(double x, double y, String anchor, String text) {
    return HtmlText.of(
        "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">%s</text>\n", x, y, anchor, text);
  }

  private static double xOf(double position) {
    return LEFT + position * (RIGHT - LEFT);
  }

  private static double yOf(ChartAxis axis, double value) {
    return BOTTOM - axis.position(value) * (BOTTOM - TOP);
  }
}
