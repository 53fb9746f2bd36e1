package io.evenkeel.cli.internal.options;

import io.evenkeel.common.internal.console.TerminalText;
import io.evenkeel.protocol.internal.stats.Algorithm;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import picocli.CommandLine.TypeConversionException;

/** The mixin for what a plan aims for. Values are checked while the command line is parsed. */
public final class BalancingOptions {
  public static final int MAX_TASKS = 4096;
  private static final int MAX_WINDOW = 1000;

  @Spec(Spec.Target.MIXEE)
  private @Nullable CommandSpec command;

  @Option(
      names = "--tasks",
      order = 100,
      paramLabel = "N",
      converter = Tasks.class,
      description = "Tasks of the operator, 1 to " + MAX_TASKS + " (default: ${DEFAULT-VALUE}).")
  private int tasks = 15;

  @Option(
      names = "--theta",
      order = 101,
      paramLabel = "X",
      converter = NonNegative.class,
      description = "Tolerance: a task may carry 1 + X times the mean (default: ${DEFAULT-VALUE}).")
  private double tolerance = PlanSettings.DEFAULTS.tolerance();

  @Option(
      names = "--beta",
      order = 102,
      paramLabel = "X",
      converter = NonNegative.class,
      description = "Keys move in the order of cost^X / state (default: ${DEFAULT-VALUE}).")
  private double beta = PlanSettings.DEFAULTS.beta();

  @Option(
      names = "--window",
      order = 103,
      paramLabel = "N",
      converter = Window.class,
      description = "Intervals for which a key's state is kept (default: ${DEFAULT-VALUE}).")
  private int window = 5;

  @Option(
      names = "--table-max",
      order = 104,
      paramLabel = "N",
      converter = TableSize.class,
      description = "Most entries in the table (default: ${DEFAULT-VALUE}).")
  private int maxTableSize = PlanSettings.DEFAULTS.maxTableSize();

  @Option(
      names = "--degree",
      order = 105,
      paramLabel = "R",
      converter = Degree.class,
      description =
          "Coarseness of the statistics, a power of two; 0 plans on exact keys"
              + " (default: ${DEFAULT-VALUE}).")
  private int degree = PlanSettings.DEFAULTS.degree();

  @Option(
      names = "--algorithm",
      order = 106,
      paramLabel = "NAME",
      converter = AlgorithmName.class,
      description = "One of ${COMPLETION-CANDIDATES} (default: ${DEFAULT-VALUE}).")
  private Algorithm algorithm = PlanSettings.DEFAULTS.algorithm();

  public int tasks() {
    return tasks;
  }

  public int window() {
    return window;
  }

  public PlanSettings settings() {
    return new PlanSettings(algorithm, tolerance, beta, maxTableSize, degree);
  }

  /** Whether the user wrote an option, such as {@code --tasks}, or left it to its default. */
  public boolean given(String option) {
    return Objects.requireNonNull(command).commandLine().getParseResult().hasMatchedOption(option);
  }

  private static int whole(String text, int min, int max) {
    long value = text.matches("\\d{1,18}") ? Long.parseLong(text) : Long.MIN_VALUE;
    if (value < min || value > max) {
      throw new TypeConversionException(
          TerminalText.quote(text) + " is not a whole number from " + min + " to " + max);
    }
    return (int) value;
  }

  static final class Tasks implements ITypeConverter<Integer> {
    @Override
    public Integer convert(String text) {
      return whole(text, 1, MAX_TASKS);
    }
  }

  static final class Window implements ITypeConverter<Integer> {
    @Override
    public Integer convert(String text) {
      return whole(text, 1, MAX_WINDOW);
    }
  }

  static final class TableSize implements ITypeConverter<Integer> {
    @Override
    public Integer convert(String text) {
      return whole(text, 0, Integer.MAX_VALUE);
    }
  }

  static final class Degree implements ITypeConverter<Integer> {
    @Override
    public Integer convert(String text) {
      int degree = whole(text, 0, 1 << 30);
      if (Integer.bitCount(degree) > 1) {
        throw new TypeConversionException(TerminalText.quote(text) + " is not 0 or a power of two");
      }
      return degree;
    }
  }

  static final class NonNegative implements ITypeConverter<Double> {
    @Override
    public Double convert(String text) {
      if (!text.matches("(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?")
          || Double.isInfinite(Double.parseDouble(text))) {
        throw new TypeConversionException(
            TerminalText.quote(text) + " is not a number of 0 or more");
      }
      return Double.valueOf(text);
    }
  }

  static final class AlgorithmName implements ITypeConverter<Algorithm> {
    @Override
    public Algorithm convert(String text) {
      try {
        return Algorithm.named(text.toLowerCase(Locale.ROOT));
      } catch (IllegalArgumentException e) {
        throw new TypeConversionException(e.getMessage());
      }
    }
  }
}
