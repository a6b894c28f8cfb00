<?xml version="1.0" encoding="UTF-8"?>
<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">
<url><loc>https://host.example/sboms/</loc></url>
<url><loc>https://host.example/sboms/products/</loc></url>
<url><loc>https://host.example/sboms/packages/</loc></url>
<url><loc>https://host.example/sboms/sboms/</loc></url>
<url><loc>https://host.example/sboms/licenses/</loc></url>
<url><loc>https://host.example/sboms/vulnerabilities/</loc></url>
<url><loc>https://host.example/sboms/about.html</loc></url>
<url><loc>https://host.example/sboms/products/lamp__bc29462817/</loc></url>
<url><loc>https://host.example/sboms/products/wick__fdebb1a159/</loc></url>
<url><loc>https://host.example/sboms/products/lamp__bc29462817/1.0.html</loc></url>
<url><loc>https://host.example/sboms/products/wick__fdebb1a159/2.1.0.html</loc></url>
<url><loc>https://host.example/sboms/sboms/lantern.openvex.json.html</loc></url>
<url><loc>https://host.example/sboms/sboms/lantern-1.0.spdx.json.html</loc></url>
<url><loc>https://host.example/sboms/sboms/part.json.html</loc></url>
<url><loc>https://host.example/sboms/licenses/mit.html</loc></url>
<url><loc>https://host.example/sboms/vulnerabilities/lantern-2026-1.html</loc></url>
<url><loc>https://host.example/sboms/packages/npm/lantern-wick__cb8f7db469.html</loc></url>
<url><loc>https://host.example/sboms/packages/npm/tallow.html</loc></url>
<url><loc>https://host.example/sboms/packages/other/lamp__9a091c0456.html</loc></url>
</urlset>
