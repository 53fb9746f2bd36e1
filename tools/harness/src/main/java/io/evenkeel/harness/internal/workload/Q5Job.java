package io.evenkeel.harness.internal.workload;

import static java.util.Objects.requireNonNull;

import io.evenkeel.examples.Q5;
import io.evenkeel.examples.Q5.Relation;
import io.evenkeel.harness.internal.run.Job;
import io.evenkeel.harness.internal.run.JobTopologyBuilder;
import io.evenkeel.harness.internal.topology.RowStamp;
import io.evenkeel.harness.internal.topology.RowUnpacker;
import io.trino.tpch.Nation;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.StreamSupport;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Values;

/**
 * TPC-H Q5 for Asia in 1994, the specification's validation values, on a {@link TpchSource}. Its
 * events are the tuples of the first join, which has four fifths of the rows.
 *
 * @param window a line item joins its order if it comes at most this many rows later
 */
public record Q5Job(long window) implements Job {
  private static final String REGION = "ASIA";
  private static final LocalDate YEAR = LocalDate.of(1994, 1, 1);

  private record Tables() implements RowUnpacker {
    @Override
    public void declare(OutputFieldsDeclarer declarer) {
      Relation.TABLES.forEach(table -> declarer.declareStream(table.stream(), table.fields()));
    }

    @Override
    public void unpack(List<String> row, RowStamp stamp, BiConsumer<String, List<Object>> out) {
      Values values = new Values(stamp.sequence(), stamp.watermark());
      row.subList(1, row.size()).forEach(column -> values.add(Long.valueOf(column)));
      out.accept(Relation.valueOf(row.get(0)).stream(), values);
    }
  }

  @Override
  public String label() {
    return "q5";
  }

  @Override
  public List<String> operators() {
    return Q5.JOINS;
  }

  @Override
  public RowUnpacker unpacker(List<String> fields) {
    return new Tables();
  }

  @Override
  public void wire(JobTopologyBuilder wiring, String spout, List<String> fields) {
    new Q5(nations().keySet(), YEAR, window)
        .addJoins(
            spout, (id, bolt, key) -> wiring.withIntervals(wiring.operator(id, bolt, key, null)));
    Fields key = new Fields("nation");
    wiring
        .sink("revenue", Q5.revenue(), key, 1)
        .fieldsGrouping("customers", Relation.LOCAL.stream(), key);
  }

  @Override
  public int eventsOf(List<String> row) {
    Relation relation = Relation.valueOf(row.get(0));
    return relation == Relation.LINEITEM || relation == Relation.SUPPLIER ? 1 : 0;
  }

  @Override
  public Twin twin() {
    return new Lookups(window);
  }

  /** The names of the region's nations, by key. */
  private static Map<Long, String> nations() {
    Map<Long, String> regions = new HashMap<>();
    TpchSource.regions().forEach(region -> regions.put(region.getRegionKey(), region.getName()));
    return StreamSupport.stream(TpchSource.nations().spliterator(), false)
        .filter(nation -> REGION.equals(regions.get(nation.getRegionKey())))
        .collect(Collectors.toMap(Nation::getNationKey, Nation::getName));
  }

  /** In the stream's own order, all that a line item refers to has come before it. */
  private static final class Lookups implements Twin {
    private final long window;
    private final Map<Long, String> names = nations();
    private final Map<Long, Long> suppliers = new HashMap<>();
    private final Map<Long, Long> customers = new HashMap<>();
    private final Map<Long, Placed> orders = new HashMap<>();
    private final Map<Object, Long> revenue = new HashMap<>();

    private record Placed(long sequence, long nation) {}

    Lookups(long window) {
      this.window = window;
    }

    @Override
    public void add(List<String> row, RowStamp stamp) {
      long[] columns = row.stream().skip(1).mapToLong(Long::parseLong).toArray();
      switch (Relation.valueOf(row.get(0))) {
        case SUPPLIER -> suppliers.put(columns[0], columns[1]);
        case CUSTOMER -> customers.put(columns[0], columns[1]);
        case ORDERS -> {
          long nation = requireNonNull(customers.get(columns[1]));
          if (names.containsKey(nation)
              && LocalDate.ofEpochDay(columns[2]).getYear() == YEAR.getYear()) {
            orders.put(columns[0], new Placed(stamp.sequence(), nation));
          }
        }
        default -> {
          Placed order = orders.get(columns[0]);
          if (order != null
              && stamp.sequence() - order.sequence() <= window
              && order.nation() == requireNonNull(suppliers.get(columns[1]))) {
            revenue.merge(nameOf(order.nation()), columns[2] * (100 - columns[3]), Long::sum);
          }
        }
      }
    }

    @Override
    public Map<Object, Long> expected() {
      return revenue;
    }

    @Override
    public Map<Object, Long> found(Map<Object, Long> handedIn) {
      Map<Object, Long> named = new HashMap<>();
      handedIn.forEach((nation, sum) -> named.put(nameOf(((Number) nation).longValue()), sum));
      return named;
    }

    private String nameOf(long nation) {
      return names.getOrDefault(nation, "nation " + nation);
    }
  }
}
