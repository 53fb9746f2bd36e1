package io.evenkeel.bridge.internal.codec;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.sql.Timestamp;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.Period;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.Currency;
import java.util.Date;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Hashtable;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.TimeZone;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.Vector;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The same values in the first format and in the second. The samples are never changed. */
class FirstFormatTest {
  record Trade(String symbol, long amount, List<String> tags) {}

  static class Base {
    long total = 7;
  }

  static final class Book extends Base {
    final Map<String, long[]> slots = new HashMap<>(Map.of("a", new long[] {1, 2}));
    final Book self = this;
    DayOfWeek day = DayOfWeek.MONDAY;
  }

  static final class Packed implements Serializable {
    transient int[] data;

    Packed(int... data) {
      this.data = data;
    }

    private void writeObject(ObjectOutputStream out) throws IOException {
      out.writeObject(data);
    }
  }

  static final class Names extends ArrayList<String> {}

  static List<Object> values() {
    return Stream.concat(containers().stream(), jdkValues().stream()).toList();
  }

  private static List<Object> containers() {
    Names names = new Names();
    names.add("a");
    TreeSet<String> reversed = new TreeSet<>(Comparator.reverseOrder());
    reversed.addAll(List.of("a", "b"));
    return List.of(
        7L,
        7,
        1.5,
        true,
        'c',
        "é",
        new byte[] {0, 1},
        new long[][] {{1}, {2}},
        new String[] {"a", null},
        new Object[] {1, "a"},
        new Trade("X", 5, List.of("t")),
        new Book(),
        new Packed(1, 2),
        names,
        reversed,
        DayOfWeek.FRIDAY,
        EnumSet.of(DayOfWeek.MONDAY),
        new ArrayList<>(List.of(1, "a")),
        new LinkedList<>(List.of(1)),
        new ArrayDeque<>(List.of(1, 2)),
        new Vector<>(List.of(1)),
        new PriorityQueue<>(List.of(2, 1)),
        new CopyOnWriteArrayList<>(List.of(1)),
        new LinkedBlockingQueue<>(List.of(1)),
        new HashSet<>(Set.of(1)),
        new LinkedHashSet<>(List.of(2, 1)),
        new ConcurrentSkipListSet<>(Set.of(1)),
        new HashMap<>(Map.of("a", 1L)),
        new LinkedHashMap<>(Map.of("a", 1L)),
        new TreeMap<>(Map.of("a", 1L)),
        new ConcurrentHashMap<>(Map.of("a", 1L)),
        new ConcurrentSkipListMap<>(Map.of("a", 1L)),
        new Hashtable<>(Map.of("a", 1L)),
        List.of(1, 2, 3),
        Set.of(1),
        Map.of("a", 1),
        Arrays.asList(1, 2),
        Collections.emptyList(),
        Collections.singletonMap("a", 1));
  }

  private static List<Object> jdkValues() {
    return List.of(
        BigInteger.TEN,
        new BigDecimal("1.50"),
        new UUID(1, 2),
        URI.create("urn:a"),
        Pattern.compile("a+"),
        new AtomicLong(5),
        new AtomicInteger(5),
        new AtomicBoolean(true),
        BitSet.valueOf(new long[] {5}),
        new StringBuilder("a"),
        Optional.of("a"),
        Locale.CANADA,
        Currency.getInstance("EUR"),
        TimeZone.getTimeZone("Europe/Paris"),
        String.class,
        new Date(5),
        new Timestamp(5),
        Instant.ofEpochMilli(5),
        Duration.ofMillis(5),
        Period.ofDays(5),
        LocalDate.EPOCH,
        LocalTime.NOON,
        LocalDate.EPOCH.atStartOfDay(),
        YearMonth.of(2024, 1),
        Instant.EPOCH.atZone(ZoneId.of("Europe/Paris")),
        Instant.EPOCH.atOffset(ZoneOffset.UTC));
  }

  @ParameterizedTest
  @ValueSource(strings = {"/codec-format-1.txt", "/codec-format-2.txt"})
  void everySampleIsReadWholeAndCanBeStoredAgain(String file) throws IOException {
    KryoCodec<Object> codec = new KryoCodec<>(Map.of());
    List<String> samples;
    try (InputStream in = getClass().getResourceAsStream(file)) {
      samples = new String(in.readAllBytes(), StandardCharsets.UTF_8).lines().toList();
    }
    List<Object> values = values();

    assertThat(samples).hasSameSizeAs(values);
    for (int i = 0; i < values.size(); i++) {
      Object read = codec.decode(HexFormat.of().parseHex(samples.get(i).split(" ")[1]));
      KryoCodecTest.assertAlike(read, values.get(i));
      KryoCodecTest.assertAlike(codec.copy(read), values.get(i));
    }
  }
}
