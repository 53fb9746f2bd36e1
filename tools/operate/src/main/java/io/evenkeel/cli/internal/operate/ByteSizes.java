package io.evenkeel.cli.internal.operate;

import io.evenkeel.common.internal.console.AmountFormats;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads and writes numbers of bytes. */
final class ByteSizes implements ITypeConverter<Long> {
  private static final List<String> UNITS = List.of("B", "KiB", "MiB", "GiB", "TiB");
  private static final Pattern SIZE =
      Pattern.compile("(\\d{1,15}(?:\\.\\d+)?) ?(?:([kmg])(i?))?b?");

  static String text(long bytes) {
    int power = Math.min(UNITS.size() - 1, (63 - Long.numberOfLeadingZeros(bytes | 1)) / 10);
    return AmountFormats.fixed(bytes / Math.pow(1024, power), Math.min(power, 1))
        + " "
        + UNITS.get(power);
  }

  @Override
  public Long convert(String text) {
    Matcher size = SIZE.matcher(text.toLowerCase(Locale.ROOT));
    if (!size.matches()) {
      throw new TypeConversionException("'" + text + "' is not a size such as 500000, 8MB or 1GiB");
    }
    double unit =
        size.group(2) == null
            ? 1
            : Math.pow(size.group(3).isEmpty() ? 1000 : 1024, 1 + "kmg".indexOf(size.group(2)));
    return (long) Math.ceil(Double.parseDouble(size.group(1)) * unit);
  }
}
