import java.io.InputStream;
import java.security.*;
import java.util.List;
import java.util.Map;
import javax.crypto.Cipher;
import javax.crypto.KeyAgreement;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** The engines of the JDK's own providers. */
final class CryptoSubjects {
  private final Key secret = new SecretKeySpec(new byte[16], "AES");
  private final KeyPair pair = KeyPairGenerator.getInstance("EC").generateKeyPair();

  CryptoSubjects() throws NoSuchAlgorithmException {}

  Map<String, List<Subject>> all() {
    return Map.of(
        "Cipher", List.of(cipher("AES/GCM/NoPadding"), cipher("AES/CBC/PKCS5Padding")),
        "Mac", List.of(withSecret(Subject.of("HMAC", () -> Mac.getInstance("HmacSHA256")))),
        "Signature", List.of(signature()),
        "KeyAgreement", List.of(agreement()),
        "KeyStore", List.of(store("PKCS12"), store("JCEKS")));
  }

  private Subject withSecret(Subject subject) {
    return subject.with(Key.class, () -> secret).with(SecureRandom.class, SecureRandom::new);
  }

  private Subject cipher(String transformation) {
    return withSecret(Subject.of(transformation, () -> Cipher.getInstance(transformation)));
  }

  private Subject signature() {
    return Subject.of("ECDSA", () -> Signature.getInstance("SHA256withECDSA"))
        .with(PrivateKey.class, pair::getPrivate)
        .with(PublicKey.class, pair::getPublic);
  }

  private Subject agreement() {
    return Subject.of("ECDH", () -> KeyAgreement.getInstance("ECDH", "SunEC"))
        .with(Key.class, pair::getPrivate)
        .withIn("doPhase", Key.class, pair::getPublic)
        .with(String.class, () -> "TlsPremasterSecret");
  }

  private Subject store(String type) {
    return withSecret(Subject.of(type, () -> KeyStore.getInstance(type)))
        .with(InputStream.class, () -> null);
  }
}
