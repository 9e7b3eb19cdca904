in vec2 onImage;

uniform sampler2D image;

out vec4 pixel;

void main() {
  vec4 texel = texture(image, onImage);
  pixel = vec4(texel.rgb, 1.0) * texel.a;
}
