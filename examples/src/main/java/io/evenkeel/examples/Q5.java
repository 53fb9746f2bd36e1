package io.evenkeel.examples;

import io.evenkeel.bridge.BalancedTopologyBuilder;
import io.evenkeel.bridge.Balancing;
import io.evenkeel.bridge.KeyedBolt;
import io.evenkeel.examples.WindowJoinBolt.Input;
import java.time.LocalDate;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.storm.generated.StormTopology;
import org.apache.storm.topology.BoltDeclarer;
import org.apache.storm.topology.IRichSpout;
import org.apache.storm.tuple.Fields;

/**
 * TPC-H Q5 as a continuous query: the revenue from line items whose supplier and customer are in
 * the same nation. It is a chain of three balanced joins, and a sum:
 *
 * <pre>
 * lineitem → suppliers → orders → customers → revenue
 *               ↑          ↑         ↑
 *            supplier    orders   customer
 * </pre>
 *
 * <p>No join is keyed by nation: one of 25 keys could be more than a task's share, and a key cannot
 * be split.
 *
 * @param nations the keys of the region's nations
 * @param from the first day of the year in which orders count
 * @param window a line item joins its order if their times are at most this far apart
 */
public record Q5(Set<Long> nations, LocalDate from, long window) {
  /** The names of the joins, in their order. */
  public static final List<String> JOINS = List.of("suppliers", "orders", "customers");

  /**
   * A stream, with fields that are all longs. They start with {@code time} and {@code watermark},
   * which promises that every row with an earlier time has been acked. A date is in epoch days, and
   * a discount in percent.
   */
  public enum Relation {
    SUPPLIER("suppkey", "nation"),
    CUSTOMER("custkey", "customerNation"),
    ORDERS("orderkey", "custkey", "date"),
    LINEITEM("orderkey", "suppkey", "cents", "discount"),
    SUPPLIED("orderkey", "nation", "cents", "discount"),
    ORDERED("custkey", "nation", "cents", "discount"),
    LOCAL("nation", "cents", "discount");

    /** The streams that the spout declares. The others come from the joins. */
    public static final Set<Relation> TABLES = Set.of(SUPPLIER, CUSTOMER, ORDERS, LINEITEM);

    @SuppressWarnings("ImmutableEnumChecker") // Fields has no way to change it.
    private final Fields fields;

    Relation(String... columns) {
      fields =
          new Fields(Stream.concat(Stream.of("time", "watermark"), Stream.of(columns)).toList());
    }

    public String stream() {
      return name().toLowerCase(Locale.ROOT);
    }

    public Fields fields() {
      return fields;
    }
  }

  /** Adds a bolt to some topology, given the fields of its key. */
  public interface Bolts {
    BoltDeclarer add(String id, KeyedBolt<?> bolt, Fields key);
  }

  /** The topology, on a spout that declares the {@linkplain Relation#TABLES tables' streams}. */
  public StormTopology topology(
      IRichSpout tables, String controllerUrl, int tasks, Balancing balancing) {
    BalancedTopologyBuilder builder = new BalancedTopologyBuilder(controllerUrl);
    builder.setSpout("tables", tables);
    addJoins("tables", (id, bolt, key) -> builder.setBolt(id, bolt, tasks, balancing));
    builder
        .setBolt("revenue", revenue(), 1)
        .fieldsGrouping("customers", Relation.LOCAL.stream(), new Fields("nation"));
    return builder.createTopology();
  }

  /** Adds the joins, the last of which emits {@link Relation#LOCAL}. */
  public void addJoins(String spout, Bolts bolts) {
    Set<Long> region = Set.copyOf(nations);
    long first = from.toEpochDay();
    long end = from.plusYears(1).toEpochDay();
    Fields suppkey = new Fields("suppkey");
    Fields orderkey = new Fields("orderkey");
    Fields custkey = new Fields("custkey");
    WindowJoinBolt suppliers =
        new WindowJoinBolt(
            new Input(Relation.LINEITEM, window),
            new Input(Relation.SUPPLIER, WindowJoinBolt.FOR_EVER),
            pair -> region.contains(pair.get("nation")),
            Relation.SUPPLIED);
    WindowJoinBolt orders =
        new WindowJoinBolt(
            new Input(Relation.SUPPLIED, window),
            new Input(Relation.ORDERS, window),
            pair -> pair.get("date") >= first && pair.get("date") < end,
            Relation.ORDERED);
    WindowJoinBolt customers =
        new WindowJoinBolt(
            new Input(Relation.ORDERED, window),
            new Input(Relation.CUSTOMER, WindowJoinBolt.FOR_EVER),
            pair -> pair.get("nation") == pair.get("customerNation"),
            Relation.LOCAL);
    bolts
        .add("suppliers", suppliers, suppkey)
        .fieldsGrouping(spout, Relation.LINEITEM.stream(), suppkey)
        .fieldsGrouping(spout, Relation.SUPPLIER.stream(), suppkey);
    bolts
        .add("orders", orders, orderkey)
        .fieldsGrouping("suppliers", Relation.SUPPLIED.stream(), orderkey)
        .fieldsGrouping(spout, Relation.ORDERS.stream(), orderkey);
    bolts
        .add("customers", customers, custkey)
        .fieldsGrouping("orders", Relation.ORDERED.stream(), custkey)
        .fieldsGrouping(spout, Relation.CUSTOMER.stream(), custkey);
  }

  /** The bolt that sums {@link Relation#LOCAL} by nation, in hundredths of a cent. */
  public static KeyedBolt<Long> revenue() {
    return new RevenueBolt();
  }
}
