package io.evenkeel.bridge.internal.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.Serializable;
import java.lang.reflect.Proxy;
import java.math.BigDecimal;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.WeakHashMap;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.storm.shade.com.google.common.cache.CacheBuilder;
import org.apache.storm.shade.com.google.common.collect.EvictingQueue;
import org.apache.storm.shade.com.google.common.collect.HashBasedTable;
import org.apache.storm.shade.com.google.common.collect.HashBiMap;
import org.apache.storm.shade.com.google.common.collect.HashMultimap;
import org.apache.storm.shade.com.google.common.collect.HashMultiset;
import org.apache.storm.shade.com.google.common.collect.ImmutableList;
import org.apache.storm.shade.com.google.common.collect.ImmutableMap;
import org.apache.storm.shade.com.google.common.collect.ImmutableSortedSet;
import org.apache.storm.shade.com.google.common.collect.MinMaxPriorityQueue;
import org.apache.storm.shade.com.google.common.collect.Ordering;
import org.apache.storm.shade.com.google.common.collect.TreeMultiset;
import org.apache.storm.tuple.Values;
import org.apache.storm.utils.RotatingMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class KryoCodecTest {
  private final KryoCodec<Object> codec = new KryoCodec<>(Map.of());

  private record Trade(String symbol, BigDecimal price, Instant at, UUID id) {}

  private static final class Book {
    final Deque<Trade> trades = new ArrayDeque<>();
    final Map<String, AtomicLong> volume = new TreeMap<>();
    final List<String> tags;
    final Book self = this;

    Book(List<String> tags) {
      this.tags = tags;
    }
  }

  private static final class Totals extends HashMap<String, Long> {
    long sum;
  }

  private static final class Counter {
    static final Counter NONE = new Counter();
    int total;

    final class View {
      int total() {
        return total;
      }
    }
  }

  private static final class Node {
    final List<String> name;
    final Set<Node> links = new HashSet<>();

    Node(String name) {
      this.name = List.of(name);
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Node node && name.equals(node.name);
    }

    @Override
    public int hashCode() {
      return name.hashCode();
    }
  }

  private static final class Scratch {
    transient List<String> seen = new ArrayList<>();
    transient Thread worker = new Thread();
  }

  @SuppressWarnings("unchecked")
  private <T> T move(T value) {
    return (T) new KryoCodec<>(Map.of()).decode(codec.encode(value));
  }

  /** By text too, since many JDK classes have no {@code equals} and cannot be looked into. */
  static void assertAlike(Object actual, Object expected) {
    assertThat(actual).hasSameClassAs(expected);
    if (expected instanceof Collection<?> items) {
      assertThat(((Collection<?>) actual).toArray()).containsExactly(items.toArray());
    } else if (expected.getClass().isArray()
        || expected.getClass().getName().startsWith("io.evenkeel")) {
      assertThat(actual).usingRecursiveComparison().isEqualTo(expected);
    } else {
      assertThat(actual).hasToString(expected.toString());
    }
  }

  static Stream<Object> values() throws IOException {
    HashMultimap<String, Integer> multimap = HashMultimap.create();
    multimap.put("a", 1);
    HashBasedTable<String, String, Long> table = HashBasedTable.create();
    table.put("a", "b", 1L);
    Set<String> keys = ConcurrentHashMap.newKeySet();
    keys.add("a");
    LongAdder adder = new LongAdder();
    adder.add(5);
    return Stream.concat(
        FirstFormatTest.values().stream(),
        Stream.of(
            Collections.unmodifiableList(new ArrayList<>(List.of(1))),
            Collections.unmodifiableMap(new TreeMap<>(Map.of(1, 2))),
            Collections.synchronizedList(new ArrayList<>(List.of(1))),
            Collections.synchronizedMap(new HashMap<>(Map.of(1, 2))),
            Collections.nCopies(2, "a"),
            new TreeSet<>(Set.of(1, 2, 3)).descendingSet(),
            Stream.of(1, null).toList(),
            new EnumMap<>(Map.of(DayOfWeek.MONDAY, 1)),
            new EnumMap<>(DayOfWeek.class),
            EnumSet.noneOf(DayOfWeek.class),
            new IdentityHashMap<>(Map.of(1, 2)),
            new WeakHashMap<>(Map.of(1, 2)),
            keys,
            adder,
            new AtomicReference<>("a"),
            Map.entry(1, 2),
            IntStream.of(1, 2).summaryStatistics(),
            ByteBuffer.allocate(8).putInt(1),
            TimeUnit.DAYS,
            StandardCharsets.UTF_8,
            InetAddress.getByAddress(new byte[] {127, 0, 0, 1}),
            new IllegalStateException("a"),
            new Values(1, "a"),
            List.class,
            int.class,
            LocalDateTime.of(2024, 10, 27, 2, 30)
                .atZone(ZoneId.of("Europe/Paris"))
                .withLaterOffsetAtOverlap(),
            ImmutableList.of(1, 2),
            ImmutableMap.of(1, 2, 3, 4),
            ImmutableSortedSet.reverseOrder().add(1).add(2).build(),
            multimap,
            table,
            HashMultiset.create(List.of(1, 1)),
            TreeMultiset.create(List.of(2, 1)),
            HashBiMap.create(Map.of(1, 2)),
            MinMaxPriorityQueue.create(List.of(2, 1))));
  }

  @Test
  void valuesArriveAsTheyWereAndEncodeAlikeEachTime() throws IOException {
    values()
        .forEach(
            value -> {
              byte[] bytes = codec.encode(value);
              assertAlike(move(value), value);
              assertThat(codec.encode(value)).as(value.getClass().getName()).isEqualTo(bytes);
            });
  }

  @Test
  void ordinaryClassesNeedNoRegistration() {
    Book book = new Book(List.of("a"));
    book.trades.add(new Trade("X", BigDecimal.TEN, Instant.EPOCH, new UUID(1, 2)));
    book.volume.put("X", new AtomicLong(5));

    Book copy = move(book);

    assertThat(copy).usingRecursiveComparison().isEqualTo(book);
    assertThat(copy.self).isSameAs(copy);
  }

  @Test
  void comparatorsAreKept() {
    Comparator<Integer> lambda = (Comparator<Integer> & Serializable) (a, b) -> b - a;
    for (Comparator<Integer> order :
        List.<Comparator<Integer>>of(
            Comparator.reverseOrder(),
            lambda,
            Ordering.natural().reverse(),
            Comparator.nullsLast(lambda.reversed().reversed()))) {
      for (Collection<Integer> sorted :
          List.<Collection<Integer>>of(
              new ConcurrentSkipListSet<>(order),
              new TreeSet<>(order),
              new PriorityQueue<>(order),
              new PriorityBlockingQueue<>(2, order))) {
        sorted.add(1);
        Collection<Integer> copy = move(sorted);
        copy.add(2);
        assertThat(copy).first().isEqualTo(2);
      }
    }
  }

  @Test
  void aSerializableLambdaMovesAlsoInAnArray() {
    String captured = String.valueOf(7);
    Supplier<String> lambda = (Supplier<String> & Serializable) () -> captured;

    assertThat(move(new Supplier<?>[] {lambda})[0].get()).isEqualTo("7");
  }

  @Test
  void boundsAndAccessOrderAreKept() {
    Map<String, Integer> recent = new LinkedHashMap<>(4, 0.75f, true);
    recent.putAll(ImmutableMap.of("a", 1, "b", 2));
    Map<String, Integer> copy = move(recent);
    copy.get("a");

    assertThat(copy.keySet()).containsExactly("b", "a");
    assertThat(move(new LinkedBlockingQueue<>(3)).remainingCapacity()).isEqualTo(3);
    assertThat(move(new ArrayBlockingQueue<>(3)).remainingCapacity()).isEqualTo(3);
    assertThat(move(EvictingQueue.create(3)).remainingCapacity()).isEqualTo(3);
    assertThat(move(new ReentrantLock(true)).isFair()).isTrue();
  }

  private static Map<String, Integer> leastRecentlyUsed(int limit) {
    return new LinkedHashMap<>(4, 0.75f, true) {
      @Override
      protected boolean removeEldestEntry(Map.Entry<String, Integer> eldest) {
        return size() > limit;
      }
    };
  }

  @Test
  void subclassesOfCollectionsKeepTheirFields() {
    Totals totals = new Totals();
    totals.put("a", 1L);
    totals.sum = 5;
    Map<String, Integer> recent = leastRecentlyUsed(2);
    recent.putAll(ImmutableMap.of("a", 1, "b", 2));
    Map<String, Integer> copy = move(recent);
    copy.get("a");
    copy.put("c", 3);

    assertThat(move(totals)).isEqualTo(totals).hasFieldOrPropertyWithValue("sum", 5L);
    assertThat(copy.keySet()).containsExactly("a", "c");
  }

  @Test
  void generatorsGoOnWhereTheyWere() {
    Random random = new Random(1);
    random.nextGaussian();
    SplittableRandom splittable = new SplittableRandom(1);

    assertThat(move(random).nextGaussian()).isEqualTo(random.nextGaussian());
    assertThat(move(splittable).nextLong()).isEqualTo(splittable.nextLong());
  }

  @Test
  void anInnerObjectKeepsItsOuterOneAndAConstantItsIdentity() {
    Counter counter = new Counter();
    List<Object> copy = move(List.of(counter.new View(), counter, Counter.NONE));
    ((Counter) copy.get(1)).total = 5;

    assertThat(((Counter.View) copy.get(0)).total()).isEqualTo(5);
    assertThat(copy.get(2)).isSameAs(Counter.NONE);
  }

  @Test
  void aWrapperStillShowsTheListThatItWraps() {
    List<Integer> list = new ArrayList<>();
    List<List<Integer>> copy = move(List.of(Collections.unmodifiableList(list), list));
    copy.get(1).add(1);

    assertThat(copy.get(0)).containsExactly(1);
    assertThatThrownBy(() -> copy.get(0).clear()).isInstanceOf(UnsupportedOperationException.class);
  }

  @Test
  void setsInACycleFindTheirMembers() {
    Node a = new Node("a");
    Node b = new Node("b");
    a.links.add(b);
    b.links.add(a);

    Node copy = move(a);

    assertThat(copy.links.iterator().next().links.contains(copy)).isTrue();
  }

  @Test
  void aTransientFieldTravelsUnlessItHoldsAResource() {
    Scratch scratch = new Scratch();
    scratch.seen.add("a");

    Scratch copy = move(scratch);

    assertThat(copy.seen).containsExactly("a");
    assertThat(copy.worker).isNotNull().isNotSameAs(scratch.worker);
  }

  @Test
  void aLongChainMoves() {
    Deque<Object> chain = new ArrayDeque<>();
    for (int i = 0; i < 5000; i++) {
      chain = new ArrayDeque<>(List.of(chain));
    }

    int length = 0;
    for (Deque<?> link = move(chain); !link.isEmpty(); link = (Deque<?>) link.peek()) {
      length++;
    }

    assertThat(length).isEqualTo(5000);
  }

  @Test
  void anEmptiedMapEncodesAsANewOne() {
    Map<Integer, Integer> used = new HashMap<>();
    IntStream.range(0, 100).forEach(i -> used.put(i, i));
    used.clear();

    assertThat(codec.encode(used)).isEqualTo(codec.encode(new HashMap<>()));
  }

  @Test
  void localObjectsAreThoseOfTheTaskThatDecodes() {
    Counter here = new Counter();
    Counter there = new Counter();
    there.total = 9;
    Thread thread = new Thread();
    byte[] bytes =
        new KryoCodec<>(Map.of(), List.of(here, thread))
            .encode(new Object[] {here.new View(), thread, List.of(here)});

    Object[] copy =
        (Object[])
            new KryoCodec<>(Map.of(), List.of(there, Thread.currentThread(), "added"))
                .decode(bytes);

    assertThat(((Counter.View) copy[0]).total()).isEqualTo(9);
    assertThat(copy[1]).isSameAs(Thread.currentThread());
    assertThat(copy[2]).isEqualTo(List.of(there));
    assertThatThrownBy(() -> codec.decode(bytes)).hasStackTraceContaining("an object of its task");
  }

  @Test
  void stormsRotatingMapGoesOnRotating() {
    RotatingMap<String, Long> map = new RotatingMap<>(2);
    map.put("a", 1L);
    map.rotate();

    assertThat(move(map).rotate()).isEqualTo(Map.of("a", 1L));
  }

  @Test
  void lambdasThatEveryTaskStartsWithCanMove() {
    Supplier<Queue<String>> fresh =
        () -> new PriorityQueue<>(Comparator.comparingInt(String::length));
    KryoCodec<Queue<String>> from =
        new KryoCodec<Queue<String>>(Map.of()).withLambdasOf(fresh.get());
    KryoCodec<Queue<String>> to = new KryoCodec<Queue<String>>(Map.of()).withLambdasOf(fresh.get());
    Queue<String> queue = from.copy(fresh.get());
    queue.add("aa");

    Queue<String> copy = to.decode(from.encode(queue));
    copy.add("b");

    assertThat(copy.peek()).isEqualTo("b");
    Supplier<String> capturing = queue::peek;
    assertThatThrownBy(() -> codec.withLambdasOf(capturing)).hasMessageContaining("lambda");
  }

  static Stream<Arguments> unmovable() {
    Object[] holder = new Object[1];
    List<Object> loop = List.of(holder, 1);
    holder[0] = loop;
    return Stream.of(
        Arguments.of(new TreeSet<String>((a, b) -> 0), "a lambda of"),
        Arguments.of(List.of(new Thread()), "Thread is a JDK class that is not serializable"),
        Arguments.of(new ThreadLocal<>() {}, "extends java.lang.ThreadLocal"),
        Arguments.of(new HashMap<>().keySet(), "not serializable"),
        Arguments.of(CacheBuilder.newBuilder().weakKeys().build(), "weak keys"),
        Arguments.of(
            Proxy.newProxyInstance(
                null, new Class<?>[] {Runnable.class}, (proxy, method, arguments) -> "proxy"),
            "dynamic proxy"),
        Arguments.of(loop, "refers back"));
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource("unmovable")
  void whatWouldArriveDamagedIsRefusedWhenItIsEncoded(Object value, String reason) {
    assertThatThrownBy(() -> codec.encode(value)).hasMessageContaining(reason);
    assertThat(move(List.of("a"))).containsExactly("a");
  }
}
