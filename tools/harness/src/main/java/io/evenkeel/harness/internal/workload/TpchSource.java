package io.evenkeel.harness.internal.workload;

import io.evenkeel.examples.Q5;
import io.evenkeel.examples.Q5.Relation;
import io.evenkeel.harness.internal.run.RowSupplier;
import io.evenkeel.sim.internal.workload.ZipfSpec;
import io.evenkeel.sim.internal.workload.ZipfStream;
import io.evenkeel.sim.internal.workload.ZipfWorkload;
import io.trino.tpch.Customer;
import io.trino.tpch.CustomerGenerator;
import io.trino.tpch.Distributions;
import io.trino.tpch.LineItem;
import io.trino.tpch.LineItemGenerator;
import io.trino.tpch.NationGenerator;
import io.trino.tpch.Order;
import io.trino.tpch.OrderGenerator;
import io.trino.tpch.RegionGenerator;
import io.trino.tpch.Supplier;
import io.trino.tpch.SupplierGenerator;
import io.trino.tpch.TextPool;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.OptionalLong;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/**
 * TPC-H's tables as one stream: customers and suppliers, then orders, each followed by its line
 * items as late as they were shipped. An order's customer and a line item's supplier are drawn
 * anew, by Zipf. A row is its relation's name and then its columns.
 */
public final class TpchSource implements RowSupplier {
  private static final double SKEW = 0.8;
  private static final int CUSTOMERS_PER_SUPPLIER = 15;
  private static final int ORDERS_PER_DAY = 20;
  private static final Distributions DISTRIBUTIONS = Distributions.getDefaultDistributions();

  /** No comment is read, and the usual pool takes 300 MB and seconds to make. */
  private static final TextPool TEXT = new TextPool(1 << 14, DISTRIBUTIONS);

  private final Spec spec;
  private final boolean repeat;
  private final Iterator<Customer> customers;
  private final Iterator<Supplier> suppliers;
  private final ZipfStream buyers;
  private final ZipfStream sellers;
  private final Queue<Shipment> shipments =
      new PriorityQueue<>(Comparator.comparingLong(Shipment::due));

  private Iterator<Order> orders = Collections.emptyIterator();
  private Iterator<LineItem> items = Collections.emptyIterator();
  private @Nullable LineItem item;
  private long passes;
  private long ordered;
  private long rows;

  /**
   * Which data.
   *
   * @param shiftEvery the rows after which other customers and suppliers become the hot ones
   */
  public record Spec(double scale, long shiftEvery, int tasks, long seed) {}

  /** A line item, and the number of the order that it comes after. */
  private record Shipment(long due, long orderKey, long cents, long discount) {}

  /** If it repeats, the orders come again and again under new keys. */
  public TpchSource(Spec spec, boolean repeat) {
    this.spec = spec;
    this.repeat = repeat;
    customers = new CustomerGenerator(spec.scale(), 1, 1, DISTRIBUTIONS, TEXT).iterator();
    suppliers = new SupplierGenerator(spec.scale(), 1, 1, DISTRIBUTIONS, TEXT).iterator();
    buyers = foreignKeys(spec, CustomerGenerator.SCALE_BASE, 0);
    sellers = foreignKeys(spec, SupplierGenerator.SCALE_BASE, 1);
  }

  public static NationGenerator nations() {
    return new NationGenerator(DISTRIBUTIONS, TEXT);
  }

  public static RegionGenerator regions() {
    return new RegionGenerator(DISTRIBUTIONS, TEXT);
  }

  @Override
  public int width() {
    return 1;
  }

  @Override
  public @Nullable List<String> next(Duration elapsed) {
    int phase = (int) (rows++ / spec.shiftEvery());
    if (suppliers.hasNext() && (rows % (CUSTOMERS_PER_SUPPLIER + 1) == 1 || !customers.hasNext())) {
      Supplier supplier = suppliers.next();
      return row(Relation.SUPPLIER, supplier.getSupplierKey(), supplier.getNationKey());
    } else if (customers.hasNext()) {
      Customer customer = customers.next();
      return row(Relation.CUSTOMER, customer.getCustomerKey(), customer.getNationKey());
    } else if (!orders.hasNext() && (repeat || passes == 0)) {
      orders = new OrderGenerator(spec.scale(), 1, 1, DISTRIBUTIONS, TEXT).iterator();
      items = lineItems().iterator();
      item = items.next();
      passes++;
    }
    Shipment first = shipments.peek();
    if (first != null && (first.due() <= ordered || !orders.hasNext())) {
      shipments.remove();
      return row(
          Relation.LINEITEM,
          first.orderKey(),
          draw(sellers, phase),
          first.cents(),
          first.discount());
    }
    return orders.hasNext() ? place(orders.next(), phase) : null;
  }

  @Override
  public OptionalLong events() {
    if (repeat) {
      return OptionalLong.empty();
    }
    long lineItems = StreamSupport.stream(lineItems().spliterator(), false).count();
    return OptionalLong.of(lineItems + (long) (SupplierGenerator.SCALE_BASE * spec.scale()));
  }

  /** A line item may pass through all three joins. */
  @Override
  public int eventsPerRow() {
    return Q5.JOINS.size();
  }

  @Override
  public void close() {}

  private List<String> place(Order order, int phase) {
    long key = order.getOrderKey() + ((passes - 1) << Integer.SIZE);
    ordered++;
    while (item != null && item.getOrderKey() == order.getOrderKey()) {
      long days = item.getShipDate() - (long) order.getOrderDate();
      shipments.add(
          new Shipment(
              ordered + days * ORDERS_PER_DAY,
              key,
              item.getExtendedPriceInCents(),
              item.getDiscountPercent()));
      item = items.hasNext() ? items.next() : null;
    }
    return row(Relation.ORDERS, key, draw(buyers, phase), order.getOrderDate());
  }

  private LineItemGenerator lineItems() {
    return new LineItemGenerator(spec.scale(), 1, 1, DISTRIBUTIONS, TEXT);
  }

  private static ZipfStream foreignKeys(Spec spec, int keysAtScaleOne, int number) {
    int keys = (int) (keysAtScaleOne * spec.scale());
    ZipfSpec zipf = new ZipfSpec(keys, SKEW, 1, Duration.ofSeconds(1), spec.seed());
    return new ZipfWorkload(zipf, spec.tasks()).stream(number);
  }

  /** Generated keys read k1, k2 and so on, and TPC-H's count from 1 too. */
  private static long draw(ZipfStream keys, int phase) {
    return Long.parseLong(keys.next(phase).substring(1));
  }

  private static List<String> row(Relation relation, long... columns) {
    return Stream.concat(
            Stream.of(relation.name()), LongStream.of(columns).mapToObj(Long::toString))
        .toList();
  }
}
