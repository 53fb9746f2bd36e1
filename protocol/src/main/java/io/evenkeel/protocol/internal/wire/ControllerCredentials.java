package io.evenkeel.protocol.internal.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.Serializable;
import java.net.http.HttpClient;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/**
 * What a worker or a command shows a controller, and what it believes of one.
 *
 * @param trusted certificates in PEM that vouch for the controller; null for the JVM's own
 */
public record ControllerCredentials(@Nullable String token, @Nullable String trusted)
    implements Serializable {

  public static final String TOKEN_VARIABLE = "EVENKEEL_TOKEN";
  public static final String CA_VARIABLE = "EVENKEEL_CA_FILE";
  public static final ControllerCredentials NONE = new ControllerCredentials(null, null);

  public ControllerCredentials {
    // Checked here because the JDK's client would quote a bad header in its error.
    if (token != null && !token.matches("[!-~]{1,1024}")) {
      throw new IllegalArgumentException(
          "a token is 1 to 1,024 printable ASCII characters without spaces");
    }
  }

  /** These, with whatever they lack taken from the environment. */
  public ControllerCredentials orFrom(Map<String, String> environment) {
    ControllerCredentials all = this;
    String given = environment.getOrDefault(TOKEN_VARIABLE, "").strip();
    if (token == null && !given.isEmpty()) {
      all = all.withToken(given);
    }
    String file = environment.getOrDefault(CA_VARIABLE, "");
    return trusted == null && !file.isEmpty() ? all.trusting(Path.of(file)) : all;
  }

  public ControllerCredentials withToken(String other) {
    return new ControllerCredentials(other, trusted);
  }

  /**
   * Trusts the certificates in a PEM file, and no others.
   *
   * @throws IllegalArgumentException if it cannot be read or holds none
   */
  public ControllerCredentials trusting(Path file) {
    try {
      String pem = Files.readString(file, ISO_8859_1);
      certificates(pem);
      return new ControllerCredentials(token, pem);
    } catch (IOException | CertificateException e) {
      throw new IllegalArgumentException("cannot read PEM certificates from " + file + ": " + e, e);
    }
  }

  /** The value of the {@code Authorization} header. */
  public Optional<String> authorization() {
    return Optional.ofNullable(token).map(secret -> "Bearer " + secret);
  }

  public HttpClient.Builder client() {
    HttpClient.Builder builder = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1);
    if (trusted == null) {
      return builder;
    }
    try {
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(null, trustIn(certificates(trusted)), null);
      return builder.sslContext(context);
    } catch (IOException | GeneralSecurityException e) {
      throw new IllegalArgumentException("cannot use the trusted certificates: " + e, e);
    }
  }

  public static List<Certificate> certificates(String pem) throws CertificateException {
    List<Certificate> found =
        List.copyOf(
            CertificateFactory.getInstance("X.509")
                .generateCertificates(new ByteArrayInputStream(pem.getBytes(ISO_8859_1))));
    if (found.isEmpty()) {
      throw new CertificateException("there is no certificate in it");
    }
    return found;
  }

  public static TrustManager[] trustIn(List<Certificate> certificates)
      throws IOException, GeneralSecurityException {
    KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
    store.load(null, null);
    for (Certificate certificate : certificates) {
      store.setCertificateEntry("trusted-" + store.size(), certificate);
    }
    TrustManagerFactory factory =
        TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
    factory.init(store);
    return factory.getTrustManagers();
  }

  @Override
  public String toString() {
    return token == null ? "no token" : "a token";
  }
}
