package io.evenkeel.bridge.internal.inspect;

import static java.util.Objects.requireNonNull;

import io.evenkeel.bridge.internal.codec.KryoCodec;
import io.evenkeel.bridge.internal.fields.FieldValuesFormat;
import io.evenkeel.bridge.internal.keyed.StoredState;
import io.evenkeel.bridge.internal.store.JdbcAddress;
import io.evenkeel.bridge.internal.store.StoreCatalog;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.store.StoreException;
import io.evenkeel.protocol.internal.store.StoredIds;
import io.evenkeel.protocol.internal.store.StoredKey;
import io.evenkeel.protocol.internal.store.StoredValue;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Lists, shows and deletes what a store holds. It is for other modules, and so speaks none of the
 * protocol's types: the packaged bridge has copies of its own.
 */
public final class StoreInspector implements AutoCloseable {
  private final StoreCatalog catalog;
  private final KryoCodec<Object> codec = new KryoCodec<>(Map.of());

  /**
   * One operator's state.
   *
   * @param activity running, ended or unknown
   * @param bytes of the keys' values and ids
   * @param oldValues how many keys were last written by a release with format 1
   */
  public record OperatorSummary(
      String topology,
      String operator,
      long format,
      String submitted,
      String activity,
      long keys,
      long bytes,
      long oldValues) {}

  /** A key, as text. */
  public record KeySize(String key, long bytes) {}

  /**
   * One key's row.
   *
   * @param lastTuple the start of the last interval that had a tuple for it
   * @param state its values, oldest first; null if it is erased or cannot be decoded here
   * @param problem why the state is not shown
   * @param hex the state as it is stored
   * @param idBytes what it remembers for exactly once
   */
  public record KeyDetail(
      String key,
      String type,
      int bucket,
      String lastTuple,
      @Nullable Object state,
      @Nullable String problem,
      @Nullable String hex,
      long idBytes) {}

  private interface StoreCall<R> {
    R make() throws StoreException;
  }

  /**
   * @throws IllegalStateException if the driver or the password is missing
   */
  public StoreInspector(JdbcAddress address) {
    this.catalog = new StoreCatalog(address);
  }

  public boolean has(String topology, String operator) throws IOException {
    return call(catalog::operators).stream()
        .anyMatch(entry -> entry.topology().equals(topology) && entry.operator().equals(operator));
  }

  /** Reads every key of the wanted operators, by topology and name, and shows it to the reader. */
  public List<OperatorSummary> list(BiPredicate<String, String> wanted, Consumer<KeySize> reader)
      throws IOException {
    List<OperatorSummary> summaries = new ArrayList<>();
    for (StoreCatalog.OperatorEntry entry : call(catalog::operators)) {
      if (wanted.test(entry.topology(), entry.operator())) {
        LongSummaryStatistics sizes = new LongSummaryStatistics();
        LongAdder old = new LongAdder();
        scan(
            entry.topology(),
            entry.operator(),
            StoreCatalog.ALL_BUCKETS,
            row -> {
              byte[] value = requireNonNull(row.value());
              long bytes = value.length + idBytes(row);
              sizes.accept(bytes);
              old.add(StoredValue.isOutdated(value) ? 1 : 0);
              reader.accept(new KeySize(row.key().toString(), bytes));
            });
        summaries.add(
            new OperatorSummary(
                entry.topology(),
                entry.operator(),
                entry.format(),
                entry.submitted().toString(),
                entry.activity().name().toLowerCase(Locale.ROOT),
                sizes.getCount(),
                sizes.getSum(),
                old.sum()));
      }
    }
    return summaries;
  }

  /** The key that is this text, or else one of any type that is written so. */
  public Optional<KeyDetail> show(String topology, String operator, String key) throws IOException {
    Key text = Key.of(key);
    List<StoredKey> found = new ArrayList<>();
    Consumer<StoredKey> search =
        row -> {
          if (row.key().toString().equals(key)) {
            found.add(row.key().equals(text) ? 0 : found.size(), row);
          }
        };
    scan(topology, operator, Set.of(text.bucket()), search);
    if (found.isEmpty()) {
      scan(topology, operator, StoreCatalog.ALL_BUCKETS, search);
    }
    return found.stream().findFirst().map(this::detail);
  }

  /** As {@link StoreCatalog#delete}. Answers the operators' names. */
  public List<String> delete(String topology, boolean unknownHasEnded) throws IOException {
    return call(() -> catalog.delete(topology, unknownHasEnded)).stream()
        .map(StoreCatalog.OperatorEntry::operator)
        .toList();
  }

  @Override
  public void close() {
    catalog.close();
  }

  private KeyDetail detail(StoredKey row) {
    StoredValue value = StoredValue.fromBytes(requireNonNull(row.value()));
    byte[] state = value.state();
    Object outline = null;
    String problem = "it is erased, and only its tuples' ids are left";
    if (state != null) {
      try {
        outline = outline(state);
        problem = null;
      } catch (RuntimeException | LinkageError e) {
        problem = "it needs the topology's own codec, serializers or classes";
        LoggerFactory.getLogger(StoreInspector.class).debug("A key's state was not decoded", e);
      }
    }
    Object key = row.key().value();
    String type =
        key == null ? "null" : key instanceof List ? "List" : key.getClass().getSimpleName();
    return new KeyDetail(
        row.key().toString(),
        type,
        row.key().bucket(),
        Instant.ofEpochMilli(value.lastTupleMillis()).toString(),
        outline,
        problem,
        state == null ? null : HexFormat.of().formatHex(state),
        idBytes(row));
  }

  private List<@Nullable Object> outline(byte[] stored) {
    byte[] state = StoredState.withoutShardCount(stored);
    if (FieldValuesFormat.isOwn(state)) {
      return List.of(FieldValuesFormat.outline(state, codec));
    }
    try {
      return StoredState.panes(state).stream().<@Nullable Object>map(codec::outline).toList();
    } catch (RuntimeException notPanes) {
      if (state.length == stored.length) {
        throw notPanes;
      }
      // A windowed bolt's shard is one value.
      return Collections.singletonList(codec.outline(state));
    }
  }

  private static long idBytes(StoredKey row) {
    StoredIds ids = row.ids();
    return ids == null
        ? 0
        : ids.head().length
            + ids.segments().stream().mapToLong(segment -> segment.bytes().length).sum();
  }

  private void scan(
      String topology, String operator, Set<Integer> buckets, Consumer<StoredKey> reader)
      throws IOException {
    call(
        () -> {
          catalog.scan(topology, operator, buckets, reader);
          return buckets;
        });
  }

  private static <R> R call(StoreCall<R> call) throws IOException {
    try {
      return call.make();
    } catch (StoreException e) {
      throw new IOException(e.getMessage(), e);
    }
  }
}
